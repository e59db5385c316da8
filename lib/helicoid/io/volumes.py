"""Arrays that stay on disk, and are read and written a window at a time."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from helicoid.arrays import Array, Shape
from helicoid.io.field import Axis, Field
from helicoid.io.scatter import Scatter

Window = tuple[slice, ...]
"""A slice for every axis, each with a start and a stop and no step."""
Blocks = Iterable[tuple[Window, Array]]
"""Values to write, in windows that span the last axis and together cover a volume once."""
BLOCK_SAMPLES = 1 << 22
EXCERPTS = {1: (100_000,), 2: (2000, 2000), 3: (40, 200, 600)}  # the largest, by their axes


@dataclass
class Volume:
    """What a file holds, and a way to read any window of it. Absent traces read as NaN."""

    shape: Shape
    axes: Sequence[Axis]
    dtype: np.dtype
    read: Callable[[Window], Array]
    label: str = ""
    unit: str = ""
    headers: Any = None
    """Whatever else the file says, for a writer of the same format to keep."""
    factors: Shape = ()
    """How many times as dense as in the file each axis is; empty if none is."""
    scatter: Scatter | None = None
    """All traces at their true places, if they were put on this grid; `read` has those on nodes."""
    notes: Sequence[str] = ()
    """Sentences that tell how the file was understood."""

    def __post_init__(self) -> None:
        for axis, size in zip(self.axes, self.shape, strict=False):
            if not math.isfinite(float(axis.origin) + float(axis.step) * (size - 1)):
                raise ValueError(f"{size} steps of {axis.step:g} take an axis past all numbers")

    @classmethod
    def of(cls, field: Field) -> "Volume":
        """A field in memory, seen as a volume."""
        values = field.values
        return cls(
            field.shape, field.axes, values.dtype, values.__getitem__, field.label, field.unit
        )

    def field(self) -> Field:
        """Read it all."""
        whole = tuple(slice(0, size) for size in self.shape)
        return Field(self.read(whole), self.axes, self.label, self.unit)

    def windows(self, sizes: Sequence[int] | None = None) -> Iterator[Window]:
        """Cut it into blocks that span the last axis: of these sizes, or a few megabytes each."""
        if sizes is None:
            sizes, room = [], max(BLOCK_SAMPLES // self.shape[-1], 1)
            for size in self.shape[-2::-1]:
                sizes.insert(0, min(size, room))
                room = max(room // size, 1)
        cuts = [
            [slice(start, min(start + step, size)) for start in range(0, size, step)]
            for size, step in zip(self.shape[:-1], sizes, strict=True)
        ]
        return product(*cuts, [slice(0, self.shape[-1])])

    def blocks(self) -> Blocks:
        """Its own values, block by block."""
        return ((window, self.read(window)) for window in self.windows())

    def densified(self, factors: Shape) -> "Volume":
        """The same with NaN between the samples, so many times as dense along each axis."""
        dtype = np.result_type(self.dtype, np.float32)
        if dtype == self.dtype and set(factors) == {1}:
            return self

        def read(window: Window) -> Array:
            pairs = list(zip(window, factors, strict=True))
            dense = np.full(window_shape(window), np.nan, dtype)
            coarse = tuple(slice(-(-part.start // n), -(-part.stop // n)) for part, n in pairs)
            if all(window_shape(coarse)):
                dense[tuple(slice(-part.start % n, None, n) for part, n in pairs)] = self.read(
                    coarse
                )
            return dense

        shape = tuple((size - 1) * n + 1 for size, n in zip(self.shape, factors, strict=True))
        axes = [
            replace(axis, step=axis.step / n) for axis, n in zip(self.axes, factors, strict=True)
        ]
        return replace(self, shape=shape, axes=axes, dtype=dtype, read=read, factors=factors)


class Excerpt:
    """Keeps the middle of a volume, small enough to draw, before and as new blocks pass by."""

    def __init__(self, volume: Volume) -> None:
        self.volume, window = volume, []
        most = (1,) * (len(volume.shape) - 3) + EXCERPTS[min(len(volume.shape), 3)]
        for size, limit in zip(volume.shape, most, strict=True):
            start = max(size - limit, 0) // 2
            window.append(slice(start, min(start + limit, size)))
        self.window = tuple(window)
        self.after = volume.read(self.window).copy()
        self.live = np.zeros(volume.shape[:-1], bool)

    def watch(self, blocks: Blocks) -> Blocks:
        """Pass the blocks on."""
        for window, block in blocks:
            if shared := overlap(self.window, window):
                self.after[shared[0]] = block[shared[1]]
            self.live[window[:-1]] = ~np.isnan(block).all(axis=-1)
            yield window, block

    def fields(self) -> dict[str, Field]:
        """Before and after. Scattered traces show in their cells, and add maps of the fold."""
        volume, before, folds = self.volume, self.volume.read(self.window).copy(), {}
        if volume.scatter:
            places, traces = volume.scatter.within(self.window[:-1])
            cells = np.rint(places).astype(int).clip(0, np.array(before.shape[:-1]) - 1)
            before[tuple(cells.T)] = traces[:, self.window[-1]]
            for name, fold in (("Fold before", volume.scatter.fold), ("Fold after", self.live)):
                total = fold.sum(axis=tuple(range(2, fold.ndim)), dtype=np.float32)
                folds[name] = Field(total, volume.axes[: total.ndim], "Traces")
        axes = [axis.moved(at.start) for axis, at in zip(volume.axes, self.window, strict=True)]
        return {
            name: Field(values.reshape(values.shape[-3:]), axes[-3:], volume.label, volume.unit)
            for name, values in (("Before", before), ("After", self.after))
        } | folds


def window_shape(window: Window) -> Shape:
    """The shape of what a window holds."""
    return tuple(part.stop - part.start for part in window)


def overlap(first: Window, second: Window) -> tuple[Window, Window] | None:
    """What two windows share, as an index into each; None if they share nothing."""
    spans = [
        (max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(first, second, strict=True)
    ]
    if any(low >= high for low, high in spans):
        return None

    def within(window: Window) -> Window:
        pairs = zip(spans, window, strict=True)
        return tuple(slice(low - part.start, high - part.start) for (low, high), part in pairs)

    return within(first), within(second)


def trace_reader(
    numbers: Array, read: Callable[[Array], Array], dtype: np.dtype
) -> Callable[[Window], Array]:
    """Reads windows of a grid whose cells hold the `numbers` of traces, or -1 for none."""

    def read_window(window: Window) -> Array:
        wanted, values = numbers[window[:-1]], np.full(window_shape(window), np.nan, dtype)
        if (wanted >= 0).any():
            values[wanted >= 0] = read(wanted[wanted >= 0])[:, window[-1]]
        return values

    return read_window
