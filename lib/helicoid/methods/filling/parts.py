"""Where finished patches wait to be blended: in memory, or in a folder that outlives the run."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from helicoid.atomic import PARTIAL, write_whole


class Folder:
    """Bytes by name, as in a dict, each written whole."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def __contains__(self, name: str) -> bool:
        return (self.path / name).exists()

    def __getitem__(self, name: str) -> bytes:
        return (self.path / name).read_bytes()

    def __setitem__(self, name: str, content: bytes) -> None:
        write_whole(self.path / name, content)


Parts = Folder | dict[str, bytes]


@contextmanager
def workspace(folder: Path, job: Any) -> Iterator[Folder]:
    """A folder for finished patches. It stays if the run stops, and serves only the same `job`."""
    folder.mkdir(exist_ok=True)
    lock, note = FileLock(folder / "lock"), folder / "job.json"
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise ValueError(f"another run is at work in {folder}") from None

    def remove(*patterns: str) -> None:
        for file in [file for pattern in patterns for file in folder.glob(pattern)]:
            file.unlink()

    finished = False
    try:
        remove(f"{PARTIAL}*")
        if not note.exists() or note.read_text() != json.dumps(job):
            remove("patch-*", "choice.json")
            write_whole(note, json.dumps(job))
        yield Folder(folder)
        finished = True
    finally:
        lock.release()
        if finished or not any(part.stat().st_size for part in folder.glob("patch-*")):
            remove("patch-*", "choice.json", "job.json", "lock")
            if not any(folder.iterdir()):
                folder.rmdir()
