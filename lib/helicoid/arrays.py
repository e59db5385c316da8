"""Array types, and the rounding that keeps results the same on every CPU."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["settle", "single"]  # the public names, for scripts that must keep their bits

Array = NDArray[Any]
Mask = NDArray[np.bool_]
Shape = tuple[int, ...]
ShapeLike = int | Sequence[int]


def as_shape(shape: ShapeLike) -> Shape:
    """Return a tuple of positive sizes."""
    sizes = tuple(int(size) for size in np.atleast_1d(shape))
    if not sizes or min(sizes) < 1:
        raise ValueError(f"a shape needs positive sizes, not {sizes}")
    return sizes


def as_floating(values: ArrayLike) -> Array:
    """Return a C-ordered float32, float64 or complex array, without a copy if it is one already."""
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        raise ValueError(f"expected numbers, not values of type {array.dtype}")
    return np.asarray(array, np.result_type(array.dtype.newbyteorder("="), np.float32), order="C")


def as_reals(values: Array) -> Array:
    """View a C-ordered array as a flat run of reals; a complex sample gives two."""
    return values.reshape(-1).view(values.real.dtype)


def around_axis(values: Array, axis: int) -> Array:
    """View a C-ordered array as (samples before the axis, the axis, samples after it)."""
    return values.reshape(math.prod(values.shape[:axis]), values.shape[axis], -1)


def single(values: ArrayLike) -> Array:
    """Round to float32 or complex64.

    This hides the last float64 bits, in which `exp`, `sin` and their kin differ between CPUs.
    """
    return np.asarray(values, np.complex64 if np.iscomplexobj(values) else np.float32, order="C")


def settle(values: ArrayLike) -> Array:
    """Round to single precision, in steps of about 1e-7 of the largest sample.

    The error of an FFT or of LAPACK is relative to the largest sample, so `single` would keep the
    CPU's own noise wherever the true result is near zero. NaN stays NaN.
    """
    array = np.array(values, np.complex128 if np.iscomplexobj(values) else np.float64, order="C")
    reals = as_reals(array)
    peak = float(np.abs(reals).max(initial=0.0, where=np.isfinite(reals)))
    # The odd factor keeps a peak of 1 ± rounding away from the edge between two exponents.
    step = math.ldexp(1.0, max(math.frexp(peak * 1.0009765625)[1] - 23, -1000))
    reals[:] = np.rint(reals / step) * step + 0.0  # adding zero turns -0.0 into 0.0
    return single(array)
