"""The log of what a process reads and writes.

A log is a run of entries, each a kind, a name, a digest and a stamp, and each field ends in a zero
byte. All the processes of a step append to one log as they go, so it survives a crash.
"""

from __future__ import annotations

import _thread
import os
import re
import sys

from helicoid.tracing.looking import (
    ABSENT,
    FOLDER,
    LITTER,
    content,
    importable,
    listing,
    names,
    size,
    stamp,
    variable,
)

Entry = tuple  # of four texts
LOG, INSTALLED, ROOT = "HELICOID_TRACE", "HELICOID_TRACE_INSTALLED", "HELICOID_TRACE_ROOT"
WATCHED = "HELICOID_TRACE_KERNEL"  # set if strace watches the step too
PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__))) + os.sep
STANDARD = os.path.dirname(os.__file__) + os.sep
# These look for their caches, terminals and settings all over the machine. The few variables that
# bear on their results are part of every step's record, asked for or not.
KNOWN = {"helicoid", "numpy", "scipy", "numba", "llvmlite", "h5py", "matplotlib", "PIL"}
KNOWN |= {"fontTools", "filelock", "platformdirs", "lazy_loader", "pandas", "seaborn"}
KNOWN |= {"joblib", "loky", "IPython", "traitlets"}
# Modules that only pass a question about a variable on from their caller.
RELAYS = {"os", "posixpath", "genericpath", "collections", "_collections_abc", "pathlib", "glob"}
RELAYS |= {"ntpath", "string", "configparser"}
# Variables that are set anew for each command, terminal, login or job.
PASSING = re.compile(
    r"(_|PWD|OLDPWD|SHLVL|DISPLAY|XAUTHORITY|COLUMNS|LINES|STY|WINDOW|INVOCATION_ID|JOURNAL_STREAM)$"
    r"|HELICOID_TRACE|(SSH|I?TERM|TMUX|VSCODE|KITTY|KONSOLE|GNOME|WAYLAND|DBUS|WT|WSL|GPG|XPC)(_|$)"
    r"|XDG_(SESSION|SEAT|VTNR|RUNTIME)|.*(SESSION_?ID|WINDOW_?ID|_PID|_SOCK|_SOCKET|_TTY)$"
    r"|GITHUB_(RUN|STEP|ENV|OUTPUT|PATH|STATE|ACTION)|COLORTERM|SESSION_MANAGER|SYSTEMD_"
)
APPEND = os.O_WRONLY | os.O_APPEND | os.O_CREAT | getattr(os, "O_BINARY", 0)
CACHES = (".nbi", ".nbc", ".lock", ".matplotlib-lock", ".pyc")


class Tracer:
    """Takes note of each thing once, at the moment when it is first read."""

    def __init__(self) -> None:
        self.log = os.environ.get(LOG, "")
        self.root = os.path.join(os.environ.get(ROOT, os.getcwd()), "")
        self.sites = [each for each in os.environ.get(INSTALLED, "").split(os.pathsep) if each]
        self.unwatched = (*(os.path.join(each, "") for each in self.sites), PACKAGE)
        self.unwatched += ("/proc/", "/sys/", "/dev/")
        self.own_path = set(map(os.path.abspath, sys.path))
        """Where this Python always looks for modules. The build knows those as packages."""
        self.seen: set[tuple[str, str]] = set()
        self.code: dict[str, str] = {}
        """The digest of each of Helicoid's own files, as it was when it was imported."""
        self.shared = False
        """Whether this process serves many steps. It then keeps what its imports read, below."""
        self.imported: dict[tuple[str, str], Entry] = {}
        self.asked: set[str] = set()
        """Every variable that anything has asked for."""
        self.forked = False
        self._busy: set[int] = set()
        self.patterns: set[str] = set()
        """The last part of each pattern that has been given to `glob`."""

    def begin(self, log: str) -> None:
        """Start on another step."""
        self.log, self.seen = log, set()

    def write(self, entries: list[Entry]) -> None:
        """Append to the log."""
        if self.log and entries:
            text = "".join(f"{field}\0" for entry in entries for field in entry)
            with self.unseen():
                file = os.open(self.log, APPEND, 0o600)
                try:
                    os.write(file, os.fsencode(text))
                finally:
                    os.close(file)

    def unseen(self) -> _Unseen:
        """A block whose own reads are not noted."""
        return _Unseen(self._busy)

    @property
    def watching(self) -> bool:
        """Whether this thread is outside the tracer."""
        return _thread.get_ident() not in self._busy

    def path(self, kind: str, given: object) -> None:
        """Note that a path is opened ("file"), asked about, listed or written."""
        if not self.watching or not isinstance(given, (str, bytes, os.PathLike)):
            return
        with self.unseen():
            try:
                path = os.fsdecode(given)
                path = path if os.path.isabs(path) else os.path.join(os.getcwd(), path)
            except (OSError, TypeError):
                return
            if (kind, path) in self.seen or "\0" in path or self.is_unwatched(path):
                return
            # Whatever looks inside the project counts; outside it, our packages only look around.
            if (
                kind in ("size", "list", "match", "link")
                and not path.startswith(self.root)
                and not is_users()
            ):
                return
            mark = stamp(path) if kind == "file" else ""
            if kind == "file":
                digest = mark if mark in (ABSENT, FOLDER) else content(path)
            elif kind == "match":
                digest = listing(*os.path.split(path))
            else:
                digest = size(path) if kind == "size" else listing(path) if kind == "list" else ""
            self._note((kind, path, digest, mark))

    def is_unwatched(self, path: str) -> bool:
        """Whether a path is part of an installed package, of Python, or of their caches."""
        if path.startswith(self.unwatched) or (
            path.startswith(STANDARD) and "-packages" not in path[len(STANDARD) :]
        ):
            return True
        name = os.path.basename(path)
        if name.startswith(LITTER) or f"{os.sep}__pycache__{os.sep}" in path:
            return True
        return not path.startswith(self.root) and (name.endswith(CACHES) or name[:9] == "fontlist-")

    def variable(self, name: str, value: str | None) -> None:
        """Note that an environment variable is asked for."""
        self.asked.add(name)
        if ("env", name) in self.seen or not self.watching:
            return
        if is_users(RELAYS):
            self._note(("env", name, variable(name, value), ""))

    def search(self, modules: list[str], folders: list[str]) -> bool:
        """Note that modules are looked for in folders. Returns whether any is there."""
        entries = []
        with self.unseen():
            for folder in map(os.path.abspath, folders):
                if folder not in self.own_path and not self.is_unwatched(os.path.join(folder, "")):
                    held = names(folder)
                    stems = {name.partition(".")[0] for name in held}
                    for module in modules:
                        found = importable(folder, held, module) if module in stems else ""
                        entries.append(("import", os.path.join(folder, module), found, ""))
        if not self.shared:  # a shared process has nothing of the user's on its path
            self.write(entries)
        return any(entry[2] for entry in entries)

    def package(self, name: str) -> None:
        """Note that a package is imported, or tried. The build finds its version."""
        if name not in getattr(sys, "stdlib_module_names", ()) and name != "helicoid":
            self._note(("package", name, "", ""), lasting=True)

    def own_code(self, path: str) -> None:
        """Note that a module of Helicoid is imported."""
        with self.unseen():
            name = path[len(PACKAGE) :].replace(os.sep, "/")
            self.code[name] = content(path)
        if not self.shared:
            self.write([("code", name, self.code[name], "")])

    def _note(self, entry: Entry, lasting: bool = False) -> None:
        if self.shared and (lasting or _importing()):
            self.imported.setdefault(entry[:2], entry)
        elif entry[:2] not in self.seen:
            self.seen.add(entry[:2])
            self.write([entry])


class _Unseen:
    def __init__(self, busy: set[int]) -> None:
        self.busy, self.thread = busy, _thread.get_ident()

    def __enter__(self) -> None:
        self.nested = self.thread in self.busy
        self.busy.add(self.thread)

    def __exit__(self, *error: object) -> None:
        if not self.nested:
            self.busy.discard(self.thread)


def is_users(relays: set[str] | None = None) -> bool:
    """Whether the user's code wants to know, and not Python or a known package for its own ends.

    The question may have come through the modules in `relays`; by default, through any of Python's.
    """
    frame = sys._getframe(1)
    while True:
        module, file = str(frame.f_globals.get("__name__")), frame.f_code.co_filename
        top = module.partition(".")[0]
        standard = file.startswith(("<frozen", STANDARD)) and "-packages" not in file
        passes_on = top in relays if relays else standard and "importlib" not in module
        if not (frame.f_back and (passes_on or module.startswith("helicoid.tracing"))):
            return not (standard or top in KNOWN or file.startswith(PACKAGE))
        frame = frame.f_back


def _importing() -> bool:
    frame = sys._getframe(1)
    while frame.f_back:
        if frame.f_code.co_filename == "<frozen importlib._bootstrap>":
            return True
        frame = frame.f_back
    return False


TRACER = Tracer()
