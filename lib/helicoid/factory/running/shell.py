"""Running a line in the shell, so that a pipeline fails when any of its commands does."""

import os
import shutil
import subprocess
from collections.abc import Mapping
from functools import cache

from helicoid.factory.steps import FactoryError

BROKEN_PIPE = 141
# A pipeline that fails ends the line, unless the line itself tests it with if, || or &&.
STOP = """trap '_s=("${PIPESTATUS[@]}" $?); [ ${#_s[@]} -lt 3 ] || exit ${_s[${#_s[@]}-1]}' ERR; """


def check_shell() -> None:
    """Refuse where commands would be quoted wrongly."""
    if os.name != "posix":
        raise FactoryError("env.Run needs a POSIX shell; on Windows use WSL, or env.Flow")


def run_line(line: str, folder: str, environment: Mapping[str, str]) -> tuple[int, str]:
    """The exit status of a line, and what it printed."""

    def run(shell: list[str], text: str) -> tuple[int, str]:
        done = subprocess.run(
            [*shell, "-c", text],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=environment,
            cwd=folder,
        )
        return done.returncode, done.stdout.decode(errors="replace")

    if "|" not in line:
        return run(["/bin/sh"], line)
    shell, preamble = _strict_shell()
    status, printed = run(shell, preamble + line)
    # A reader such as `head` may stop early. That ends its writer, and is no fault.
    if status == BROKEN_PIPE or (status and "Broken pipe" in printed):
        return run(["/bin/sh"], line)
    return status, printed


@cache
def _strict_shell() -> tuple[list[str], str]:
    """A shell that has `pipefail`, set to behave as /bin/sh does in other ways."""
    bash = shutil.which("bash")
    if not bash:
        return ["/bin/sh"], "set -o pipefail; "
    probe = subprocess.run(["/bin/sh", "-c", r"echo '\t' {a,b}"], capture_output=True).stdout
    options = [] if b"\\" in probe else ["-O", "xpg_echo"]
    options += ["+B"] if b"{" in probe else []
    return [bash, "-o", "pipefail", *options], STOP
