"""A copy of the project's sources in a temporary folder, in which a build can do no harm."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from SCons.Script import GetOption

from helicoid.factory.project import Project
from helicoid.factory.running.records import Records
from helicoid.factory.selection import PAGES
from helicoid.factory.sending.links import link
from helicoid.factory.steps import FactoryError

LARGE = 1 << 28  # bytes of a file that is linked to, where the link can be made read-only
LEVELS_UP = 3  # how far a path that starts with .. can reach
OUTPUTS = ("build", "dist", "figs/locked", "figs/junit.xml", *PAGES)
DATA = ("data/cache", "data/own")  # git ignores these, and the factory answers for them
# Makes each folder read-only for the command alone, and gives the user's own name back.
READ_ONLY = """while [ "$1" != -- ]; do
  mount --rbind "$1" "$1" && mount -o remount,bind,ro "$1" || exit 125; shift
done; shift; exec "$@" """


class Copy:
    """Has no file that a step is known to make, and at first none that git ignores."""

    def __init__(self, project: Project, scratch: Path) -> None:
        self.root, self._scratch = Path(project.speller.root), scratch
        records = Records().by_step.values()
        made = {path for record in records for path in record.made}
        self._left_out = {*OUTPUTS, *project.graph.makers, *project.rules(), *made}
        self._written = [Path(self.root, path).resolve() for r in records for path in r.updated]
        self._guarded = [self.root] if _can_guard(self.root, scratch) else []
        self.ignored = [path for path in _ignored(self.root) if path not in self._left_out]
        self.ignored = [path for path in self.ignored if not self._is_tool(self.root / path)]
        self.folder = self._among_neighbours()
        self._bring(self.root, self.folder, "", self._left_out | set(self.ignored))

    def bring_ignored(self) -> None:
        """Add what git ignores, but for what the build has made for itself."""
        self._bring(self.root, self.folder, "", self._left_out)
        self.ignored = []

    def scons(self, words: Sequence[str]) -> int:
        """Build in it, and return the exit status."""
        command = [sys.executable, "-P", "-m", "SCons", "-Q", f"-j{GetOption('num_jobs')}", *words]
        sys.stdout.flush()
        return subprocess.run(_guard(self._guarded) + command, cwd=self.folder).returncode

    def _among_neighbours(self) -> Path:
        """Where the copy goes: among what lies around the project, such as a mirror of data."""
        place = self._scratch
        for real in [self.root, *self.root.parents[:-1]][:LEVELS_UP][::-1]:
            names = os.listdir(real.parent) if os.access(real.parent, os.R_OK) else []
            for neighbour in (real.parent / name for name in names if name != real.name):
                if any(path.is_relative_to(neighbour) for path in self._written):
                    self._bring(neighbour, place / neighbour.name, "../", set())
                else:
                    link(place / neighbour.name, neighbour)
            place /= real.name
            place.mkdir()
        return place

    def _bring(
        self,
        source: Path,
        target: Path,
        name: str,
        left_out: set[str],
        above: tuple[Path, ...] = (),
    ) -> None:
        """Copy a file or a folder. A link to the outside is followed, so nothing leads back."""
        real, absent = source.resolve(), not os.path.lexists(target)
        if name in left_out or source.name.startswith(("__pycache__", ".sconsign")):
            return
        if name != "figs" and source.is_symlink() and real.is_relative_to(self.root):
            if absent:
                link(target, self.folder / real.relative_to(self.root))
        elif name and self._is_tool(real):
            if absent:
                link(target, real)
        elif real.is_dir() and real not in above and not (name and self.root.is_relative_to(real)):
            target.mkdir(exist_ok=True)
            for inner in os.listdir(real) if os.access(real, os.R_OK) else ():
                inside = f"{name}/{inner}".lstrip("/")
                self._bring(source / inner, target / inner, inside, left_out, (*above, real))
        elif real.is_file() and absent and os.access(real, os.R_OK):
            self._bring_file(real, target)

    def _bring_file(self, real: Path, target: Path) -> None:
        size = real.stat().st_size
        if size > LARGE and self._guarded and real not in self._written:
            self._guarded += [] if real.is_relative_to(self.root) else [real]
            target.symlink_to(real)
        elif size > LARGE and size > shutil.disk_usage(self._scratch).free / 2:
            raise FactoryError(f"there is no room to copy {real}; set TMPDIR to a larger disk")
        else:
            shutil.copy2(real, target)

    def _is_tool(self, folder: Path) -> bool:
        """Whether a folder holds a Python, or git's objects, which are never changed."""
        if folder.parts[-2:] in ((".git", "objects"), (".git", "lfs")):
            return True
        return (folder / "pyvenv.cfg").exists() or (folder / "conda-meta").exists()


@contextmanager
def copy_of(project: Project) -> Iterator[Copy]:
    """A copy that lasts for the block."""
    with tempfile.TemporaryDirectory(prefix="helicoid-copy-") as scratch:
        try:
            copy = Copy(project, Path(scratch).resolve())
        except OSError as error:
            raise FactoryError(f"cannot copy {error.filename}: {error.strerror}") from None
        yield copy


def _guard(paths: Sequence[Path]) -> list[str]:
    """The words that run a command with these paths read-only, by Linux's namespaces."""
    if not paths:
        return []
    if os.geteuid() == 0:
        return ["unshare", "--mount", "sh", "-c", READ_ONLY, "sh", *map(str, paths), "--"]
    back = ["unshare", f"--map-user={os.geteuid()}", f"--map-group={os.getegid()}"]
    return ["unshare", "-r", "--mount", "sh", "-c", READ_ONLY, "sh", *map(str, paths), "--", *back]


def _can_guard(root: Path, scratch: Path) -> bool:
    if not shutil.which("unshare") or scratch.is_relative_to(root):
        return False
    probe = [*_guard([root]), "test", "!", "-w", str(root)]
    return subprocess.run(probe, capture_output=True).returncode == 0


def _ignored(root: Path) -> list[str]:
    """The files and folders that a fresh clone would not have."""
    command = ["git", "ls-files", "-z", "--others", "--ignored", "--exclude-standard"]
    if not shutil.which("git"):
        return []
    listed = subprocess.run([*command, "--directory"], cwd=root, capture_output=True).stdout
    paths = [os.fsdecode(each).rstrip("/") for each in listed.split(b"\0") if each]
    litter = ("__pycache__", ".sconsign")
    paths = [path for path in paths if not os.path.basename(path).startswith(litter)]
    return [
        path for path in paths if path not in (".", "data") and not path.startswith((*DATA, "figs"))
    ]
