"""Facts about the disk and the environment, as a step's record states them.

A fact is a name and a digest. The name starts with its kind, as in "file:data/t.csv":

    file     a file's content           code     a file of Helicoid itself
    size     whether a path exists      package  an installed package, and its version
    list     the names in a folder      import   what a folder has by a module's name
    match    those that fit a pattern   env      an environment variable
    tree     all that is in a folder    program  the program that PATH finds
    glob     all that a pattern names   stamp    a file of the system, by its size and time
    link     where a link points        tool     Python's version, or whether strace can trace
"""

import glob
import json
import os
import shutil
import sys
import time
from collections.abc import Collection
from itertools import filterfalse

from helicoid.atomic import write_whole
from helicoid.factory.paths import is_output
from helicoid.factory.running.kernel import strace
from helicoid.factory.running.packages import Packages
from helicoid.tracing import looking
from helicoid.tracing.looking import ABSENT, FOLDER
from helicoid.tracing.tracer import PACKAGE, PASSING

Fact = tuple[str, str]
LISTINGS = ("list", "match", "tree", "glob")  # the kinds of fact about many files
LASTING = ("code:", "package:", "import:", "env:", "program:", "stamp:", "tool:")  # no step's work
STAMPS = "build/.stamps"
LARGE = 10**7  # bytes of a file that is too slow to hash in every build
PARTLY_SEEN = "tool:strace"  # among the facts of a step that the kernel did not watch
# Variables that change what our packages compute, and further ones that change what a script does.
NUMERICAL = ("NPY_", "NUMBA_CPU_", "NUMBA_DISABLE_JIT", "OPENBLAS_CORETYPE", "GLIBC_TUNABLES")
AMBIENT = ["PYTHONPATH", "PYTHONHASHSEED", "PYTHONOPTIMIZE", "PYTHONUTF8", "MPLBACKEND", "TZ"]
AMBIENT += ["MATPLOTLIBRC", "LANG", "LC_ALL", "LC_COLLATE", "LC_NUMERIC", "SOURCE_DATE_EPOCH"]


class Disk:
    """Looks each thing up once, until told to `forget`."""

    def __init__(self, environment: dict[str, str], unlisted: Collection[str] = ()) -> None:
        self.environment, self.unlisted = environment, unlisted
        """Manuscripts come after all else, so no step's listing of a folder counts them."""
        try:
            with open(STAMPS, encoding="utf-8") as file:
                self._stamps: dict[str, list[str]] = dict(json.load(file))
        except (OSError, ValueError, TypeError):
            self._stamps = {}
        self._learned = False
        self.forget()

    def forget(self) -> None:
        """Look at everything afresh."""
        self._known: dict[str, str] = {}
        self._held: dict[str, list[str]] = {}
        self._packages = Packages(self.environment, self.file)

    def touched(self, paths: list[str]) -> None:
        """Look afresh at files that a step has written or removed."""
        for path in paths:
            for name in (f"file:{path}", f"size:{path}", f"link:{path}"):
                self._known.pop(name, None)

    def look(self, name: str) -> str:
        """The digest of a fact, as it is now."""
        known = self._known.get(name)
        if known is None:
            known = self.look_afresh(name)
        return known

    def look_afresh(self, name: str) -> str:
        """`look`, whatever was seen earlier in this build."""
        kind, _, subject = name.partition(":")
        digest = str(getattr(self, f"_{kind}")(subject))
        if kind not in LISTINGS:  # products may appear in these at any time
            self._known[name] = digest
        return digest

    def file(self, path: str) -> str:
        """A file's SHA-256. As in git, an old file whose stamp has not moved is not read again."""
        stamp = looking.stamp(path)
        if stamp in (ABSENT, FOLDER):
            return stamp
        stored = self._stamps.get(path)
        # Windows' stamp misses an edit that keeps the size and the time, as an unzip may.
        doubtful = os.name == "nt" and not is_output(path) and int(stamp.split()[0]) < LARGE
        if stored and stored[0] == stamp and not doubtful:
            return stored[1]
        now, digest = time.time_ns(), looking.content(path)
        changed = max(map(int, stamp.split()[2:]))
        # Two writes within one tick of the file system's clock leave the same stamp.
        tick = 50_000_000 if changed % 10**9 else 2 * 10**9
        if now - changed > tick and looking.stamp(path) == stamp:
            self._stamps[path], self._learned = [stamp, digest], True
        return digest

    def save(self) -> None:
        """Keep the stamps for the next build."""
        if self._learned:
            write_whole(STAMPS, json.dumps(self._stamps))
            self._learned = False

    _file = file
    _size = staticmethod(looking.size)

    def _list(self, folder: str, pattern: str = "*") -> str:
        here = [os.path.split(path) for path in self.unlisted]
        return looking.listing(folder, pattern, [n for f, n in here if (f or os.curdir) == folder])

    def _match(self, pattern: str) -> str:
        return self._list(os.path.dirname(pattern) or os.curdir, os.path.basename(pattern))

    def _link(self, path: str) -> str:
        return looking.short(os.readlink(path)) if os.path.islink(path) else ABSENT

    def _stamp(self, path: str) -> str:
        stamp = looking.stamp(path)
        if stamp == FOLDER:
            return looking.listing(path)
        return " ".join(stamp.split()[::2])  # not its inode, which a like machine would not share

    def _tool(self, name: str) -> str:
        return str(sys.version_info[:3]) if name == "Python" else "there" if strace() else ABSENT

    def _code(self, name: str) -> str:
        return self.file(PACKAGE + name)

    def _package(self, name: str) -> str:
        return self._packages.identity(name)

    def _import(self, path: str) -> str:
        folder, module = os.path.split(path)
        folder = folder or os.curdir
        if folder not in self._held:
            self._held[folder] = looking.names(folder)
        return looking.importable(folder, self._held[folder], module)

    def _env(self, name: str) -> str:
        if name == "*":
            return looking.short(" ".join(sorted(filterfalse(PASSING.match, self.environment))))
        if name == "numerical settings":
            chosen = sorted(
                pair for pair in self.environment.items() if pair[0].startswith(NUMERICAL)
            )
            return looking.short(repr(chosen))
        return looking.variable(name, self.environment.get(name))

    def program(self, name: str) -> str | None:
        """The file that a step would start for a name."""
        return shutil.which(name, path=self.environment.get("PATH"))

    def _program(self, name: str) -> str:
        return self.file(found) if (found := self.program(name)) else ABSENT

    def _tree(self, path: str) -> str:
        return self._together(files_under(path))

    def _glob(self, pattern: str) -> str:
        return self._together(files_matching(pattern))

    def _together(self, files: list[str]) -> str:
        return looking.short(repr([(file, self.file(file)) for file in files]))


def files_under(path: str, above: tuple[str, ...] = ()) -> list[str]:
    """Every file in a folder, at any depth and through links."""
    if not os.path.isdir(path):
        return [path] if os.path.exists(path) else []
    real = os.path.realpath(path)
    names = [] if real in above else [name for name in looking.names(path) if name != ".git"]
    return [file for name in names for file in files_under(f"{path}/{name}", (*above, real))]


def files_matching(pattern: str) -> list[str]:
    """What a shell would put for a pattern."""
    return sorted(path for path in glob.glob(pattern) if "__pycache__" not in path)


def describe(name: str, before: str, now: str) -> str:
    """How a fact has changed, in words."""
    kind, _, subject = name.partition(":")
    subject = {
        "code": f"Helicoid's {subject}",
        "package": f"the package {subject}",
        "import": f"the module {subject}",
        "program": f"the program {subject}",
        "list": f"the list of files in {subject}",
        "match": f"the list of {subject}",
        "link": f"the link {subject}",
        "env": {"*": "the environment", "numerical settings": "a NumPy or numba setting"}.get(
            subject, f"the variable {subject}"
        ),
    }.get(kind, subject)
    if before == looking.UNSETTLED:
        return f"{subject} changed while the step ran"
    if before in (ABSENT, ""):
        return f"{subject} is new"
    return f"{subject} is gone" if now in (ABSENT, "") else f"{subject} changed"
