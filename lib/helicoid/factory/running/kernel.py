"""Asking the kernel what a step opened, through strace, where that is installed and may trace."""

import os
import re
import shutil
import site
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from functools import cache

from helicoid.factory.running.packages import site_folders
from helicoid.tracing import looking
from helicoid.tracing.tracer import CACHES, PACKAGE, STANDARD, Entry

# -D keeps the command our own child. `status` prints each call whole, when it has ended.
OPTIONS = ["-D", "-f", "-qq", "--seccomp-bpf", "-y", "-e", "signal=none", "-e", "verbose=none"]
OPTIONS += ["-e", "status=successful,failed", "-e", "trace=%file,/^(getdents|fchdir|clone|v?fork)"]
CALL = re.compile(r"^(\d+) +(\w+)\((.*)\) += (-?\d+)(?: (E\w+))?", re.M)
NAME = re.compile(r'(?:(AT_FDCWD|\d+)(?:<((?:[^>\\]|\\.)*)>)?, )?"((?:[^"\\]|\\.)*)"')
DESCRIPTOR = re.compile(r"\d+<((?:[^>\\]|\\.)*)>")
ASKS = re.compile(r"(l|new|newf|f)?stat(x|at|64|at64)?$|f?access")
MARKS = re.compile("link|[fl]?ch(mod|own)")  # these move a file's stamp, as an update would
WRITES = ("creat", "rename", "unlink", "rmdir", "mkdir", "truncate", "mknod")
SYSTEM = ("/usr/", "/lib", "/bin/", "/sbin/", "/etc/", "/nix/", "/snap/", "/var/lib/")
# No result rests on these, and they change with each login, or each package that is installed.
PASSING = ["/proc/", "/sys/", "/dev/", "/run/user/", "/run/systemd/", "/var/run/", "/var/cache/"]
PASSING += ["/etc/ld.so.cache", "/etc/passwd", "/etc/group", "/etc/host", "/etc/resolv.conf"]
PASSING += ["/etc/mtab", "/var/lib/sss/", "/run/nscd/"]
HOME_CACHES = (".cache/", ".gmt/sessions", ".gmt/cache/", ".texlive", ".fontconfig/", ".nv/")
SCRIPT_VARIABLE = re.compile(rb"\$\{?([A-Za-z_]\w*)")


@cache
def strace() -> list[str]:
    """The words that start a command under strace, but for its log; or none if it cannot trace."""
    program = shutil.which("strace") if os.environ.get("HELICOID_STRACE") != "0" else None
    if not program:
        return []
    try:
        command = [program, *OPTIONS, "-o", "/dev/stderr", "/bin/sh", "-c", ": < /"]
        tried = subprocess.run(command, capture_output=True, text=True, timeout=20)
    except (OSError, ValueError, subprocess.TimeoutExpired):
        return []
    saw = any('"/"' in call[2] for call in CALL.findall(tried.stderr))
    return [program, *OPTIONS] if saw and not tried.returncode else []


def traced(command: list[str], log: str) -> list[str]:
    """A command that leaves its system calls in a log, if it can."""
    return [*strace(), "-o", log, *command] if strace() else command


class KernelLog:
    """Turns strace's log into entries like the tracer's. An empty digest is looked up later."""

    def __init__(self, root: str, environment: dict[str, str]) -> None:
        self.root, self._environment = os.path.join(root, ""), environment
        self._programs = set(environment.get("PATH", "").split(os.pathsep))
        self._sites = tuple(os.path.join(each, "") for each in site_folders())
        home = environment.get("HOME", "/nonexistent")
        caches = [environment.get(name) for name in ("XDG_CACHE_HOME", "NUMBA_CACHE_DIR")]
        passing = [*PASSING, *(f"{home}/{each}" for each in HOME_CACHES), PACKAGE, STANDARD]
        passing += [f"{each}/" for each in caches if each]
        passing += [f"{sys.prefix}/pyvenv.cfg", site.getusersitepackages()]
        system = [*SYSTEM, f"{sys.prefix}/", f"{sys.base_prefix}/"]
        self._passing, self._system = (
            tuple(each for each in folders if not self.root.startswith(each))
            for folders in (passing, system)
        )

    def entries(self, log: str, since: int, skip: int, listed: Counter[str]) -> Iterator[Entry]:
        """What all but the process `skip` did. `listed` counts what Python accounts for."""
        seen = set()
        for kind, path, found in _events(log, self.root, str(skip)):
            if kind == "list" and listed[path] > 0:
                listed[path] -= 1
            elif (kind, path) not in seen:
                seen.add((kind, path))
                yield from self._entries(kind, path, found, since)

    def _entries(self, kind: str, path: str, found: bool, since: int) -> Iterator[Entry]:
        folder, name = os.path.split(path)
        if kind == "program":
            if folder in self._programs and not name.startswith(("python", "helicoid")):
                yield "program", name, "", ""
        elif f"{path}/".startswith(self._sites):
            if found and kind == "file" and (package := self._package_of(path)):
                yield "package", package, "", ""
        elif self._is_passing(kind, path):
            return
        elif kind in ("wrote", "appended"):
            yield kind, path, "", ""
        elif found and kind == "size" and not path.startswith(self.root) and os.path.isdir(path):
            return  # as for each folder on the way to a file
        elif path.startswith(self._system):
            if path != sys.executable and (kind != "link" or not path.startswith(sys.prefix)):
                yield "stamp", os.path.normpath(path), "", ""
        elif not found:
            yield "size", path, looking.ABSENT, ""
        else:
            moved = kind == "file" and looking.changed_since(path, since)
            yield kind, path, looking.UNSETTLED if moved else "", ""
            for variable in _shell_variables(path) if kind == "file" else ():
                value = self._environment.get(variable)
                yield "env", variable, looking.variable(variable, value), ""

    def _package_of(self, path: str) -> str:
        inner = next((path.removeprefix(each) for each in self._sites if path.startswith(each)), "")
        package = inner.partition("/")[0].partition(".")[0]
        is_package = "/" in inner and package.isidentifier()
        return package if is_package and package not in ("__pycache__", "helicoid") else ""

    def _is_passing(self, kind: str, path: str) -> bool:
        """Whether a path is one of those on which no result rests."""
        if f"{path}/".startswith(self._passing) or (kind, path) == ("list", tempfile.gettempdir()):
            return True
        if "/__pycache__" in path or os.path.basename(path).startswith(looking.LITTER):
            return True
        return not path.startswith(self.root) and (path.endswith(CACHES) or "/fontlist-" in path)


def _shell_variables(path: str) -> set[str]:
    """The variables that a shell script names. The kernel cannot see them being read."""
    if not os.path.isfile(path) or os.path.splitext(path)[1] not in ("", ".sh", ".bash", ".csh"):
        return set()
    with open(path, "rb") as file:
        text = file.read(1 << 20)
    is_script = path.endswith("sh") or re.match(rb"#!.*sh\b", text)
    return {each.decode() for each in SCRIPT_VARIABLE.findall(text)} if is_script else set()


def _events(log: str, root: str, skip: str) -> Iterator[tuple[str, str, bool]]:
    """Each thing that was done to a path, and whether the path was there."""
    calls = CALL.findall(log)
    starts = ("clone", "fork", "vfork")
    parents = {result: process for process, call, _, result, _ in calls if call.startswith(starts)}
    links: dict[str, str] = {}  # those that the step has made, which may be gone when it ends
    folders: dict[str, str] = {}  # where each process works
    for process, call, words, result, error in calls:
        folders.setdefault(process, folders.get(parents.get(process, ""), root))
        if call.startswith(starts):
            folders.setdefault(result, folders[process])
        elif process == skip:
            continue
        elif call.startswith(("getdents", "fchdir")) and (opened := DESCRIPTOR.match(words)):
            if call == "fchdir":
                folders[process] = _unescaped(opened[1])
            elif result == "0":
                yield "list", _unescaped(opened[1]), True
        elif names := [found for found in NAME.finditer(words) if found[3]]:
            if names[0][1] == "AT_FDCWD" and names[0][2]:
                folders[process] = _unescaped(names[0][2])
            paths = [
                os.path.join(_unescaped(each[2] or "") or folders[process], _unescaped(each[3]))
                for each in names
            ]
            if not error:
                _note_links(links, call, paths, _unescaped(names[0][3]))
            if links and not call.startswith((*WRITES, "symlink", "readlink")):
                paths = [_followed(path, links) for path in paths]
            if error in ("ENOENT", "ENOTDIR") and not call.startswith(WRITES):
                yield "size", paths[0], False
            elif not error:
                if call == "chdir":
                    folders[process] = os.path.realpath(paths[0])
                for kind, path in _effects(call, paths, words[names[0].end() :]):
                    yield kind, path, True


def _note_links(links: dict[str, str], call: str, paths: list[str], first_name: str) -> None:
    if call.startswith(("symlink", "unlink", "rename")):
        first, last = os.path.normpath(paths[0]), os.path.normpath(paths[-1])
        links.pop(last, None)
        if call.startswith("symlink"):
            links[last] = first_name
        elif first in links:
            links[last] = links.pop(first)


def _followed(path: str, links: dict[str, str]) -> str:
    """A path, with what the links say in place of their names."""
    link = plain = os.path.normpath(path)
    while link not in links:
        if link == os.path.dirname(link):
            return path
        link = os.path.dirname(link)
    others = dict(links)  # without this one, so that a loop ends
    target = os.path.join(os.path.dirname(link), others.pop(link))
    return _followed(target + plain.removeprefix(link), others)


def _effects(call: str, paths: list[str], flags: str) -> Iterator[tuple[str, str]]:
    path = paths[0]
    if call == "chdir" or "O_DIRECTORY" in flags or "O_PATH" in flags:
        # What is opened from this folder will be named by where its links lead.
        while path != os.path.dirname(path):
            yield from [("link", path)] if os.path.islink(path) else []
            path = os.path.dirname(path)
    elif call.startswith("open"):
        if "O_WRONLY" in flags and "O_APPEND" in flags:
            yield "appended", path
            return
        if not re.search("O_TRUNC|O_EXCL", flags):
            yield "file", path
        if "O_WRONLY" in flags or "O_RDWR" in flags:
            yield "wrote", path
    elif call.startswith("exec"):
        yield from (("file", path), ("program", path))
    elif call.startswith("readlink"):
        yield "link", path
    elif call.startswith(WRITES):
        yield from (("wrote", each) for each in paths)
    elif call.startswith("symlink"):
        yield "wrote", paths[-1]
    elif MARKS.match(call):
        yield "file", path
        yield from (("wrote", each) for each in paths)
    elif ASKS.match(call):
        yield "size", path


def _unescaped(text: str) -> str:
    """A name, from the form of a string in C."""
    if "\\" not in text:
        return text
    return os.fsdecode(text.encode("latin-1").decode("unicode_escape").encode("latin-1"))
