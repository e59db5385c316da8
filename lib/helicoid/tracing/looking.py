"""What a file, a folder or a variable is now, as a short text.

The tracer and the build look through these same functions, so their answers can be compared.
"""

from __future__ import annotations

import hashlib
import os
import stat
import time
from collections.abc import Collection

ABSENT, FOLDER = "absent", "folder"
UNSETTLED = "unsettled"  # it changed while the step ran; no file ever looks like this
# Python and Helicoid leave these behind, and no result depends on them.
LITTER = ("__pycache__", ".partial-", ".sconsign", ".ipynb_checkpoints", ".DS_Store")
_stat, _listdir = os.stat, os.listdir  # as they are before the tracer wraps them


def stamp(path: str) -> str:
    """What changes whenever a file's content does; or else that it is absent, or no plain file."""
    try:
        about = _stat(path)
    except (OSError, ValueError):
        return ABSENT
    if not stat.S_ISREG(about.st_mode):
        return FOLDER
    return f"{about.st_size} {about.st_ino} {about.st_mtime_ns} {about.st_ctime_ns}"


def changed_since(path: str, start: int) -> bool:
    """Whether a file has changed since a time, in nanoseconds. One from the future has not."""
    now = stamp(path)
    return now == ABSENT or (now != FOLDER and start <= int(now.split()[3]) <= time.time_ns())


def content(path: str) -> str:
    """The SHA-256 of a plain file."""
    digest = hashlib.sha256()
    try:
        with open(path, "rb", buffering=0) as file:
            while block := file.read(1 << 18):
                digest.update(block)
    except OSError:
        return "unreadable"
    return digest.hexdigest()


def size(path: str) -> str:
    """All that a step learns of a path that it asks about but does not open, save its times."""
    return stamp(path).partition(" ")[0]


def names(folder: str) -> list[str]:
    """What a folder holds, in order."""
    try:
        return sorted(name for name in _listdir(folder) if not name.startswith(LITTER))
    except (OSError, ValueError):
        return []


def listing(folder: str, pattern: str = "*", left_out: Collection[str] = ()) -> str:
    """A hash of a folder's subfolders, and of its names that fit a pattern.

    A project's outputs come and go, and are left out.
    """
    found = names(folder)
    left_out = [*left_out, "build", "figs", "dist"] if "SConstruct" in found else left_out
    found = [name for name in found if name not in left_out]
    if pattern != "*":
        from fnmatch import fnmatchcase

        folders = {name for name in found if stamp(os.path.join(folder, name)) == FOLDER}
        found = [n for n in found if n in folders or fnmatchcase(n.lower(), pattern.lower())]
    return short("\0".join(found))


def importable(folder: str, held: list[str], module: str) -> str:
    """What `import module` would find in a folder that holds these names."""
    found = [name for name in held if name.startswith(module) and _is_module(name, module)]
    if module in found and "__init__.py" in names(os.path.join(folder, module)):
        found.append("__init__.py")
    return " ".join(found)


def _is_module(name: str, module: str) -> bool:
    if name == module:
        return name not in ("build", "figs")
    return name.startswith(f"{module}.") and name.endswith((".py", ".pyc", ".so", ".pyd"))


def variable(name: str, value: str | None) -> str:
    """A hash of an environment variable. Its value may be a secret, and is never kept."""
    return ABSENT if value is None else short(f"{name}={value}")


def short(text: str) -> str:
    """A hash of a text."""
    return hashlib.sha256(text.encode("utf-8", "surrogateescape")).hexdigest()[:24]
