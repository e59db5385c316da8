"""Keeps two builds out of one folder, and clears up after a build that was killed."""

import sys
import threading
from collections.abc import Iterable
from pathlib import Path

from filelock import FileLock, Timeout

from helicoid.atomic import PARTIAL

FOLDER = Path("build")
JOURNAL = FOLDER / ".journal"


class Guard:
    """Holds the project's lock, and a journal of the files that this build has touched.

    SCons saves what it knows only at the end. After a kill, its record of a file may describe an
    older command than the one that last wrote it, so the next build makes those files again.
    """

    def __init__(self) -> None:
        FOLDER.mkdir(exist_ok=True)
        self._lock, self._writing = FileLock(FOLDER / ".lock"), threading.Lock()
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            print("Waiting for another build in this folder to finish.", file=sys.stderr)
            self._lock.acquire()
        if JOURNAL.exists():
            for line in JOURNAL.read_text(encoding="utf-8", errors="replace").splitlines():
                path = Path(line)
                if path.parts[:1] in (("build",), ("figs",)) and ".." not in path.parts:
                    for stale in [path, *path.parent.glob(f"{PARTIAL}*")]:
                        if stale.is_file():
                            stale.unlink()
            JOURNAL.unlink()

    def note(self, targets: Iterable[str]) -> None:
        """Record files that are about to be written."""
        with self._writing, JOURNAL.open("a", encoding="utf-8") as journal:
            journal.writelines(f"{target}\n" for target in targets)

    def close(self) -> None:
        """SCons has saved its record, so the journal can go."""
        JOURNAL.unlink(missing_ok=True)
        self._lock.release()
