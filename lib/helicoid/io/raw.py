"""Samples that lie one after another in a file."""

import gzip
import math
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from helicoid.arrays import Array, Shape, as_shape
from helicoid.io.field import Axis, Field
from helicoid.io.volumes import Blocks, Volume, Window, window_shape


def sample_type(name: str) -> np.dtype:
    """A NumPy type of number by its name, such as "<f4" or ">i2"."""
    try:
        dtype = np.dtype(name)
    except TypeError:
        dtype = None
    if dtype is None or dtype.kind not in "iufc":
        raise ValueError(f"{name!r} is no type of number; examples are <f4, >f4 and >i2")
    return dtype


def open_raw(
    path: Path, sizes: Sequence[int], dtype: np.dtype, skip: int = 0, *, spare: bool = False
) -> Volume:
    """Open what follows `skip` bytes: just the size of the shape, or with `spare` at least that."""
    shape, native = as_shape(sizes), dtype.newbyteorder("=")
    held = path.stat().st_size - skip
    _check_size(min(held, math.prod(shape) * dtype.itemsize) if spare else held, shape, dtype, path)

    def read(window: Window) -> Array:
        values = np.empty(window_shape(window), native)
        with path.open("rb") as file:
            for index, start, count in _runs(window, shape):
                file.seek(skip + start * dtype.itemsize)
                rows = np.fromfile(file, dtype, count).reshape(-1, shape[-1])
                values[index] = rows[:, window[-1]]
        return values

    return Volume(shape, [Axis()] * len(shape), native, read)


def write_raw(path: Path, header: bytes, shape: Shape, dtype: np.dtype, blocks: Blocks) -> None:
    """Write a header and then the samples, whose blocks may come in any order."""
    with path.open("wb") as file:
        file.write(header)
        for window, values in blocks:
            for index, start, _ in _runs(window, shape):
                file.seek(len(header) + start * dtype.itemsize)
                file.write(values[index].astype(dtype).tobytes())


def read_gzipped(path: Path, sizes: Sequence[int], dtype: np.dtype) -> Field:
    """Read raw samples that gzip has packed."""
    shape = as_shape(sizes)
    try:
        with gzip.open(path) as file:
            # Deflate packs about 1000 to 1 at best, which bounds what a wrong shape can ask for.
            content = file.read(
                min(math.prod(shape) * dtype.itemsize + 1, 1100 * path.stat().st_size)
            )
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"{path} is cut short, or is not gzip") from error
    _check_size(len(content), shape, dtype, path)
    return Field(np.frombuffer(content, dtype).reshape(shape).astype(dtype.newbyteorder("=")))


def _runs(window: Window, shape: Shape) -> Iterator[tuple[Shape, int, int]]:
    """The stretches of whole rows that a window touches: its own index, first sample, and count."""
    rows = window[-2] if len(shape) > 1 else slice(0, 1)
    for index in np.ndindex(window_shape(window)[:-2]):
        first = [part.start + i for part, i in zip(window, index, strict=False)] + [rows.start, 0]
        start = int(np.ravel_multi_index(first[-len(shape) :], shape))
        yield index, start, (rows.stop - rows.start) * shape[-1]


def _check_size(held: int, shape: Shape, dtype: np.dtype, path: Path) -> None:
    needed = math.prod(shape) * dtype.itemsize
    if held != needed:
        cause = "is cut short" if held < needed else "is too long"
        raise ValueError(f"{path} {cause}: shape {shape} needs {needed} bytes, and it holds {held}")
