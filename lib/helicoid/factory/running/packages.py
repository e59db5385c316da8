"""Which installed distribution, at which version, stands behind the name of a package."""

import hashlib
import os
import re
import site
from collections.abc import Callable
from functools import cache

from helicoid.tracing import looking

# A line of a RECORD for a file that is the same wherever the distribution is installed.
PORTABLE = re.compile(rb"^(?!\.\.)(?![^/\n]*-info/).*,sha256=.*$", re.M)


@cache
def site_folders() -> list[str]:
    """Where this Python's installed packages are. Their files are not watched one by one."""
    own = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
    return [folder for folder in [*own, *site.getsitepackages()] if os.path.isdir(folder)]


@cache
def _portable_hash(record: bytes) -> str:
    return hashlib.sha256(b"".join(PORTABLE.findall(record))).hexdigest()


class Packages:
    """The installed packages, as they are when it is made."""

    def __init__(self, environment: dict[str, str], digest_of: Callable[[str], str]) -> None:
        self._digest_of = digest_of
        first = [each for each in environment.get("PYTHONPATH", "").split(os.pathsep) if each]
        self._folders = {folder: looking.names(folder) for folder in [*first, *site_folders()]}
        self._records: dict[str, bytes] = {}

    def identity(self, package: str) -> str:
        """A digest that changes when another copy of a package would be imported."""
        parts = []
        for folder, held in self._folders.items():
            for name in looking.importable(folder, held, package).split():
                if name != "__init__.py":
                    main = os.path.join(folder, name, *(["__init__.py"] if name == package else []))
                    parts += [self._digest_of(main), *self._owners(folder, name)]
        return looking.short(" ".join(parts)) if parts else looking.ABSENT

    def _owners(self, folder: str, name: str) -> list[str]:
        """The distributions that installed a file or folder, and a hash of each one's files."""
        infos = [each for each in self._folders[folder] if each.endswith("-info")]
        stem = name.partition(".")[0].lower()
        owners = [info for info in infos if info.lower().startswith(f"{stem}-")]
        start = f"\n{name}".encode()
        owners = owners or [
            info
            for info in infos
            if any(start + end in self._record(folder, info) for end in (b"/", b","))
        ]
        return [*owners, *(_portable_hash(self._record(folder, info)) for info in owners)]

    def _record(self, folder: str, info: str) -> bytes:
        path = os.path.join(folder, info, "RECORD")
        if path not in self._records:
            try:
                with open(path, "rb") as file:
                    self._records[path] = b"\n" + file.read()
            except OSError:
                self._records[path] = b""
        return self._records[path]
