"""Keeps two builds out of one folder, hears Ctrl-C, and clears up after a killed build."""

import select
import signal
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from helicoid.atomic import PARTIAL
from helicoid.factory.running.watching import remove

FOLDER = Path("build")
RUNNING = FOLDER / ".running"


class Interrupts:
    """Hears the signals that stop a build. SCons handles them, and tells no action of them."""

    def __init__(self) -> None:
        self._heard, self._told = socket.socketpair()
        self._told.setblocking(False)
        signal.set_wakeup_fd(self._told.fileno(), warn_on_full_buffer=False)

    def came(self) -> bool:
        """Whether one has come."""
        waiting = select.select([self._heard], [], [], 0)[0]
        numbers = self._heard.recv(4096, socket.MSG_PEEK) if waiting else b""
        return any(number in (signal.SIGINT, signal.SIGTERM, 1) for number in numbers)  # 1: hang-up

    def forget(self) -> None:
        """Start on another build."""
        if self.came():
            self._heard.recv(4096)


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
        for path in list(Path(top).rglob(f"{PARTIAL}*")):
            remove(str(path))
