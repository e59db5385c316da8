"""Samples with no header."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from helicoid.arrays import Array, as_shape


def sample_type(name: str) -> np.dtype:
    """A NumPy type of number by its name, such as "<f4" or ">i2"."""
    try:
        dtype = np.dtype(name)
    except TypeError:
        dtype = None
    if dtype is None or dtype.kind not in "iufc":
        raise ValueError(f"{name!r} is no type of number; examples are <f4, >f4 and >i2")
    return dtype


def read_samples(path: Path, shape: Sequence[int], dtype: np.dtype, skip: int = 0) -> Array:
    """Read what follows `skip` bytes, which must be just the size of the shape."""
    shape = as_shape(shape)
    check_size(path.stat().st_size - skip, shape, dtype, path)
    values = np.fromfile(path, dtype, offset=skip).reshape(shape)
    return values.astype(dtype.newbyteorder("="), copy=False)


def check_size(held: int, shape: Sequence[int], dtype: np.dtype, path: Path) -> None:
    """Refuse a file whose bytes do not match the shape that it is said to have."""
    needed = math.prod(shape) * dtype.itemsize
    if held != needed:
        cause = "is cut short" if held < needed else "is too long"
        raise ValueError(
            f"{path} {cause}: shape {tuple(shape)} needs {needed} bytes, and it holds {held}"
        )
