"""Filling a volume on disk in overlapping patches, so that memory follows the patch.

Each finished patch is kept in a folder, from which a stopped run goes on. They are blended in a
fixed order at the end, so the result does not depend on who computed which, or when.
"""

import io
import json
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock, Timeout

from helicoid.arrays import Array, Shape
from helicoid.atomic import PARTIAL, write_whole
from helicoid.cluster import map_unordered
from helicoid.io.volumes import Blocks, Volume, Window, overlap, window_shape
from helicoid.methods.filling.choice import Choice, Report, choose_fill, promise
from helicoid.methods.filling.settings import FillSettings
from helicoid.operators.patches import Patches

PATCH_SAMPLES = 1 << 20
OVERLAP = 0.25
TRIAL_PATCHES = 12  # how many with gaps are looked at, to find one to choose the settings on


def default_patch(shape: Shape) -> Shape:
    """About a million samples, with eight times as many in time as along an axis of traces."""
    sizes = list(shape)
    while math.prod(sizes) > PATCH_SAMPLES:
        longest = int(np.argmax([*sizes[:-1], sizes[-1] / 8]))
        sizes[longest] -= max(sizes[longest] // 8, 1)
    return tuple(sizes)


class PatchedFill:
    """One run over a volume whose missing samples read as NaN. `folder` comes from `workspace`."""

    def __init__(self, volume: Volume, patch: Shape, folder: Path, progress: Report) -> None:
        self.volume, self.folder, self.progress = volume, folder, progress
        self.patches = Patches(volume.shape, patch, overlap=OVERLAP)
        self.windows = list(self.patches)

    def choose(self, wanted: FillSettings) -> Choice:
        """Choose the settings once for all patches, or recall those of the stopped run."""
        kept = self.folder / "choice.json"
        if not kept.exists():
            order = np.random.default_rng(0).permutation(len(self.windows))
            blocks = (self.volume.read(self.windows[number]) for number in order)
            gappy = (block for block in blocks if np.isnan(block).any())
            best = max(
                (b for _, b in zip(range(TRIAL_PATCHES), gappy, strict=False)),
                key=promise,
                default=None,
            )
            choice = Choice(wanted) if best is None else choose_fill(best, wanted, self.progress)
            write_whole(kept, json.dumps(asdict(choice)))
        stored = json.loads(kept.read_text())
        return Choice(FillSettings(**stored.pop("settings")), **stored)

    def compute(self, settings: FillSettings, scheduler: str | None) -> int:
        """Fill every patch that is not finished. Returns how many were finished already."""
        waiting = [number for number in range(len(self.windows)) if not self._part(number).exists()]
        finished = done = len(self.windows) - len(waiting)

        def tasks() -> Iterator[tuple[int, Array, FillSettings, bool]]:
            nonlocal done
            for number in waiting:
                block = self.volume.read(self.windows[number])
                if 0 < np.count_nonzero(np.isnan(block)) < block.size:
                    yield number, block, settings, len(self.windows) > 1
                else:
                    write_whole(self._part(number), b"")  # nothing to fill, or to fill from
                    done += 1

        for number, content in map_unordered(_fill_patch, tasks(), scheduler):
            write_whole(self._part(number), content)
            done += 1
            self.progress("Filling", done / len(self.windows))
        return finished

    def blocks(self) -> Blocks:
        """The filled volume. A sample that no patch could fill stays NaN."""
        windows = list(self.volume.windows(self.patches.patch_shape[:-1]))
        corners = np.array([[part.start for part in window] for window in self.windows])
        for done, window in enumerate(windows):
            self.progress("Writing", done / len(windows))
            block = self.volume.read(window)
            if np.isnan(block).any():
                distances = np.abs(corners - [part.start for part in window])[:, :-1]
                near = np.flatnonzero((distances < self.patches.patch_shape[:-1]).all(axis=1))
                block = np.where(np.isnan(block), self._blend(window, near, block.dtype), block)
            yield window, block

    def _blend(self, window: Window, numbers: Iterable[int], dtype: np.dtype) -> Array:
        shape = window_shape(window)
        total, weight = np.zeros(shape, np.result_type(dtype, float)), np.zeros(shape)
        # A lone patch gets no taper, whose weights would round its last bit.
        tent = self.patches.tent() if len(self.windows) > 1 else np.ones(self.volume.shape)
        for number in numbers:
            shared = overlap(window, self.windows[number])
            if shared and self._part(number).stat().st_size:
                with np.load(self._part(number)) as part:
                    missing = np.unpackbits(part["missing"], count=tent.size).view(bool)
                    patch = np.zeros(tent.shape, dtype)
                    patch.reshape(-1)[missing] = part["values"]
                here, there = shared
                total[here] += tent[there] * patch[there]
                weight[here] += tent[there]
        return np.divide(total, weight, out=np.full_like(total, np.nan), where=weight > 0).astype(
            dtype
        )

    def _part(self, number: int) -> Path:
        return self.folder / f"patch-{number}.npz"


def _fill_patch(
    number: int, block: Array, settings: FillSettings, lenient: bool
) -> tuple[int, bytes]:
    """Runs on a worker. Only the restored samples travel back."""
    try:
        filled = settings.apply(block)
    except ValueError:
        if not lenient:
            raise
        filled = FillSettings("laplacian").apply(block)  # too few traces here for a filter
    missing, buffer = np.isnan(block), io.BytesIO()
    np.savez(buffer, missing=np.packbits(missing), values=filled[missing])
    return number, buffer.getvalue()


@contextmanager
def workspace(folder: Path, job: Any) -> Iterator[Path]:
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
            remove("patch-*.npz", "choice.json")
            write_whole(note, json.dumps(job))
        yield folder
        finished = True
    finally:
        lock.release()
        if finished or not any(part.stat().st_size for part in folder.glob("patch-*.npz")):
            remove("patch-*.npz", "choice.json", "job.json", "lock")
            if not any(folder.iterdir()):
                folder.rmdir()
