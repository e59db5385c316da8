"""Filling a volume in overlapping patches, so that memory follows the patch.

Each finished patch is kept, and a stopped run goes on from those. They are blended in a fixed order
at the end, so the result does not depend on who computed which, or when.
"""

import io
import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import islice

import numpy as np

from helicoid.arrays import Array, Mask, Shape
from helicoid.cluster import map_unordered
from helicoid.io.volumes import Blocks, Volume, Window, overlap, window_shape
from helicoid.kernels.threads import in_threads, limited_to, threads_allowed
from helicoid.memory import available_memory
from helicoid.methods.filling.choice import choose_fill
from helicoid.methods.filling.finishing import Choice
from helicoid.methods.filling.gaps import Gaps
from helicoid.methods.filling.parts import Parts
from helicoid.methods.filling.pieces import Gappy, Piece, Scattered
from helicoid.methods.filling.race import Report
from helicoid.methods.filling.settings import FillSettings
from helicoid.methods.filling.trials import promise
from helicoid.methods.regularization.windows import covering_size
from helicoid.operators.patches import Patches

# The samples in a default patch: few enough for the cache, but more with more axes, where so much
# of it is edge.
PATCH_SAMPLES = {4: 1 << 20, 5: 1 << 21}
USUAL_SAMPLES = 1 << 19
WHOLE = 1 << 22  # a file with no more samples is filled in one piece
OVERLAP, LEAST_OVERLAP = 0.25, 0.125  # of patches that the user gives, and of the default ones
TRIAL_PATCHES = 12  # how many with gaps are looked at, to find one to choose the settings on
SAMPLE_BYTES = 150  # of memory while a patch is filled, which bounds how many are at once
Task = tuple[int, Piece, Mask, FillSettings, bool]


def cut_into_patches(shape: Shape, patch: Sequence[int] | None, finer: Shape = ()) -> Patches:
    """By default with up to 16 times as many samples in time as traces along an axis.

    The work is done on a grid `finer` times as dense.
    """
    if patch:
        return Patches(shape, patch, overlap=OVERLAP)
    density = np.array([*(finer or [1] * (len(shape) - 1)), 1])
    counts, sizes = [1] * len(shape), list(shape)
    room = PATCH_SAMPLES.get(len(shape), USUAL_SAMPLES)
    if math.prod(shape) * math.prod(finer) > WHOLE:
        while math.prod(sizes) * math.prod(finer) > room:
            lengths = np.where(np.array(sizes) > 2, sizes * density, 0) / [
                *[1] * (len(shape) - 1),
                16,
            ]
            if not lengths.any():
                break
            at = int(lengths.argmax())
            counts[at] += 1 + counts[at] // 50
            sizes[at] = covering_size(shape[at], counts[at], LEAST_OVERLAP)
    return Patches(shape, sizes, overlap=LEAST_OVERLAP)


class PatchedFill:
    """One run over a volume whose missing samples read as NaN.

    With `finer`, it fills from the volume's scattered traces, on a grid so many times as dense.
    """

    def __init__(
        self, volume: Volume, patches: Patches, finer: Shape, parts: Parts, progress: Report
    ) -> None:
        self.volume, self.patches, self.finer = volume, patches, finer
        self.parts, self.progress, self.windows = parts, progress, list(patches)
        self._lone: tuple[Piece | None, Mask] | None = None
        self._corners = np.array([[part.start for part in window] for window in self.windows])

    def choose(self, wanted: FillSettings, gaps: Sequence[Gaps] = ()) -> Choice:
        """Choose the settings once for all patches, or recall those of the stopped run."""
        if wanted.is_complete(len(self.volume.shape)):
            return Choice(wanted.candidates(len(self.volume.shape))[0])
        if "choice.json" in self.parts:
            stored = json.loads(self.parts["choice.json"])
            stored["by_width"] = tuple(map(tuple, stored.get("by_width", ())))
            return Choice(FillSettings(**stored.pop("settings")), **stored)
        order = np.random.default_rng(0).permutation(len(self.windows))
        pieces = filter(None, (self._piece(self.windows[number])[0] for number in order))
        best = max(
            islice(pieces, TRIAL_PATCHES), key=lambda each: promise(each.binned), default=None
        )
        size, alone = math.prod(self.volume.shape), len(self.windows) == 1
        choice = (
            Choice(wanted)
            if best is None
            else choose_fill(best, wanted, self.progress, size, alone=alone, gaps=gaps)
        )
        self.parts["choice.json"] = json.dumps(
            asdict(choice), default=lambda a: a.tolist()
        ).encode()
        return choice

    def compute(self, settings: FillSettings, scheduler: str | None) -> int:
        """Fill every patch that is not finished. Returns how many were finished already."""
        waiting = [n for n in range(len(self.windows)) if _name(n) not in self.parts]
        finished = done = len(self.windows) - len(waiting)

        def tasks() -> Iterator[tuple[Task]]:
            nonlocal done
            for number in waiting:
                piece, missing = self._piece(self.windows[number])
                if piece:
                    yield ((number, piece, missing, settings, len(self.windows) > 1),)
                else:
                    self.parts[_name(number)] = b""
                    done += 1

        each = SAMPLE_BYTES * math.prod(self.patches.patch_shape) * math.prod(self.finer)
        fitting = int(min(threads_allowed(), max(available_memory() / each, 1)))
        self.progress("Filling", done / len(self.windows))
        with limited_to(fitting if len(waiting) > 1 else None):
            if scheduler is None:
                results = in_threads(_fill_patch, (task for (task,) in tasks()))
            else:
                results = map_unordered(_fill_patch, tasks(), scheduler)
            for number, content in results:
                self.parts[_name(number)] = content
                done += 1
                self.progress("Filling", done / len(self.windows))
        return finished

    def blocks(self) -> Blocks:
        """The filled volume. A sample that no patch filled stays NaN."""
        windows = list(self.volume.windows(self.patches.patch_shape[:-1]))
        for done, block in enumerate(in_threads(self._block, windows)):
            self.progress("Writing", done / len(windows))
            yield block

    def _piece(self, window: Window) -> tuple[Piece | None, Mask]:
        """None if there is nothing to fill, or nothing to fill from."""
        if len(self.windows) > 1:
            return self._read(window)
        self._lone = self._lone or self._read(window)  # it keeps the work of the choice
        return self._lone

    def _read(self, window: Window) -> tuple[Piece | None, Mask]:
        block = self.volume.read(window)
        missing = np.isnan(block)
        if not (self.finer and self.volume.scatter):
            return Gappy(block) if missing.any() and not missing.all() else None, missing
        places, traces = self.volume.scatter.within(window[:-1])
        piece = Scattered.of(traces[:, window[-1]], places, block.shape[:-1], self.finer)
        return piece if missing.any() and piece.traces.size else None, missing

    def _block(self, window: Window) -> tuple[Window, Array]:
        block = self.volume.read(window)
        missing = np.isnan(block)
        if missing.any():
            block = np.where(missing, self._blend(window, block.dtype), block)
        return window, block

    def _blend(self, window: Window, dtype: np.dtype) -> Array:
        if len(self.windows) == 1:  # a taper would round its last bit
            patch = self._patch(0, dtype)
            # A blend turns -0.0 into 0.0, and a file has the same bits with one patch.
            return patch if isinstance(self.parts, dict) else patch + 0.0
        shape, tent = window_shape(window), self.patches.tent()
        total, weight = np.zeros(shape, np.result_type(dtype, float)), np.zeros(shape)
        distances = np.abs(self._corners - [part.start for part in window])[:, :-1]
        for number in np.flatnonzero((distances < tent.shape[:-1]).all(axis=1)):
            shared = overlap(window, self.windows[number])
            if shared and (patch := self._patch(int(number), dtype)).size:
                here, there = shared
                total[here] += tent[there] * patch[there]
                weight[here] += tent[there]
        nothing = np.full_like(total, np.nan)
        return np.divide(total, weight, out=nothing, where=weight > 0).astype(dtype)

    def _patch(self, number: int, dtype: np.dtype) -> Array:
        """The restored samples among zeros; empty if the patch had none."""
        if not (content := self.parts[_name(number)]):
            return np.zeros(0, dtype)
        stream, patch = io.BytesIO(content), np.zeros(self.patches.patch_shape, dtype)
        missing = np.unpackbits(np.load(stream), count=patch.size).view(bool)
        patch.reshape(-1)[missing] = np.load(stream)
        return patch


def _name(number: int) -> str:
    return f"patch-{number}.npy"


def _fill_patch(task: Task) -> tuple[int, bytes]:
    """Runs on a thread or a worker. Only the restored samples travel back."""
    number, piece, missing, settings, lenient = task
    try:
        filled = piece.fill(settings)
    except ValueError:
        if not lenient:
            raise
        # There are too few traces here for a filter.
        filled = piece.fill(FillSettings("laplacian", blend=settings.blend, level=settings.level))
    buffer = io.BytesIO()
    np.save(buffer, np.packbits(missing))
    np.save(buffer, filled[missing])
    return number, buffer.getvalue()
