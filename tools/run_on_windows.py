"""What `run` does, for Windows, where `run.cmd` starts it. It needs only the standard library."""

import os
import shutil
import signal
import subprocess
import sys
import zlib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
SCRIPTS, STAMP = VENV / "Scripts", VENV / "stamp"
USAGE = r"usage: .\run COMMAND ...   for example .\run scons, or .\run pytest"


def set_up() -> None:
    """Make the environment, if it is missing or stale."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    wanted = f"{ROOT} {zlib.crc32(pins)}"
    found = STAMP.read_text("utf-8") if STAMP.exists() else ""
    if found == wanted:
        return
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Helicoid needs Python 3.11 or later; set PYTHON to one.")
    print("Setting up .venv from requirements.txt; this takes a minute.", file=sys.stderr)
    python = SCRIPTS / "python.exe"
    install = [python, "-m", "pip", "install", "-q", "--disable-pip-version-check", "--no-deps"]
    commands: list[list[str | Path]] = [
        [*install, "--requirement", ROOT / "requirements.txt"],
        [*install, "--no-build-isolation", "--editable", ROOT],
        [python, "-m", "compileall", "-q", ROOT / "lib"],
    ]
    # A moved environment still points at its old place, so it starts again.
    if found.rpartition(" ")[0] != str(ROOT):
        commands.insert(0, [sys.executable, "-m", "venv", "--clear", VENV])
    for command in commands:
        if status := subprocess.call(command, stdout=sys.stderr):
            sys.exit(status)
    STAMP.write_text(wanted, "utf-8")


def main(words: list[str]) -> int:
    """Run a command in the environment, and return its exit status."""
    set_up()
    if not words:
        print(USAGE, file=sys.stderr)
        return 2
    os.environ["PATH"] = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    os.environ["VIRTUAL_ENV"] = str(VENV)
    # Left to itself, Windows would look beside this Python before it looked along PATH.
    program = shutil.which(words[0])
    if not program:
        sys.exit(f"run: there is no command {words[0]}")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the command to answer
    return subprocess.call([program, *words[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
