"""Another pass of SCons over the same targets.

SCons builds each node once, and takes no new edge into a running build. So it starts again when a
step has read a file out of turn, when a file was edited during the build, and for `lock`.
"""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import asdict, dataclass, field
from typing import Any, NoReturn

HANDOVER = "HELICOID_PASS"  # names the file in which one pass leaves word for the next
_handed = os.environ.pop(HANDOVER, "")
_environment = dict(os.environ)  # before the SConscripts change it


@dataclass
class Passes:
    """What the passes of one command know."""

    reasons: list[str] = field(default_factory=list)
    """Why each step needed another pass, each time that it did."""
    first: dict[str, Any] = field(default_factory=dict)
    """What `lock` must see again: the record of each figure and number, as it first came out."""
    made: dict[str, dict[str, str]] = field(default_factory=dict)
    """The outputs of their steps, in that first run."""
    owed: list[str] = field(default_factory=list)
    """Those steps, until they have run a second time."""
    wanted: bool = False

    @classmethod
    def resumed(cls) -> "Passes":
        """What the last pass left, if this is not the first."""
        if not _handed:
            return cls()
        with open(_handed, encoding="utf-8") as file:
            known = json.load(file)
        os.unlink(_handed)
        return cls(**known | {"wanted": False})

    def start_next(self, folder: str, options: list[str]) -> NoReturn:
        """Become the same command again."""
        with tempfile.NamedTemporaryFile("w", prefix="helicoid-", delete=False) as file:
            json.dump(asdict(self), file)
        command = [sys.executable, *sys.orig_argv[1:], *options]
        settings = _environment | {HANDOVER: file.name}
        sys.stdout.flush()
        sys.stderr.flush()
        os.chdir(folder)
        if os.name == "posix":
            os.execve(sys.executable, command, settings)
        os._exit(subprocess.call(command, env=settings))  # where exec would not wait
