"""Keeps two builds out of one folder, and clears up after a build that was killed."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from helicoid.atomic import PARTIAL

FOLDER = Path("build")
RUNNING = FOLDER / ".running"


@contextmanager
def guarded() -> Iterator[None]:
    """Hold the project's lock."""
    from filelock import FileLock, Timeout

    FOLDER.mkdir(exist_ok=True)
    lock = FileLock(FOLDER / ".lock", thread_local=False)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        print("Waiting for another build in this folder to finish.", file=sys.stderr)
        lock.acquire()
    try:
        if RUNNING.exists():
            _remove_partial_files()
        RUNNING.touch()
        yield
        RUNNING.unlink(missing_ok=True)
    finally:
        lock.release()


def _remove_partial_files() -> None:
    for top in ("build", "figs"):
        for folder, _, names in os.walk(top):
            for name in names:
                if name.startswith(PARTIAL):
                    Path(folder, name).unlink()
