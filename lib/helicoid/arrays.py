"""Array types, and the rounding that keeps results the same on every CPU."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["settle", "single"]  # the public names, for scripts that must keep their bits

Array = NDArray[Any]
Mask = NDArray[np.bool_]
Shape = tuple[int, ...]
ShapeLike = int | Sequence[int]
_FLOATING = frozenset(map(np.dtype, "fdFD"))


def unmasked(values: Any) -> Any:
    """A masked array, or a list of them, as floats with NaN where it is masked. Others pass."""
    # NumPy imports its masked arrays on demand, and until then there can be none.
    if "numpy.ma" not in sys.modules or type(values) is np.ndarray:
        return values
    if isinstance(values, list | tuple):
        if not any(issubclass(kind, np.ndarray | list | tuple) for kind in set(map(type, values))):
            return values
        parts = [unmasked(part) for part in values]
        return values if all(a is b for a, b in zip(parts, values, strict=True)) else parts
    if not isinstance(values, np.ma.MaskedArray):
        return values
    if not np.ma.is_masked(values):
        return values.data
    return np.ma.filled(values.astype(np.result_type(values.dtype, np.float32)), np.nan)


def is_masked(values: Any) -> bool:
    """Whether this is a masked array that hides a sample."""
    return "numpy.ma" in sys.modules and np.ma.isMaskedArray(values) and np.ma.is_masked(values)


def zero_where_masked(values: Any) -> Any:
    """For weights and flags, of which a missing one is zero."""
    return values.filled(0) if is_masked(values) else values


def as_numbers(values: Any, name: str = "the values") -> Array:
    """Return an array of numbers of any type, with NaN for masked ones."""
    try:
        array = np.asarray(unmasked(values))
    except ValueError:
        raise ValueError(f"the rows of {name} must be of equal length") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"expected numbers for {name}, not values of type {array.dtype}")
    return array


def as_whole(values: Any, name: str) -> Array:
    """Return integers. Floats must be whole but for rounding, which is undone and not cut off."""
    array = as_numbers(values, name)
    if array.dtype.kind in "biu":
        return array.astype(np.int64, copy=False)
    nearest = np.rint(array.real.astype(np.float64))
    with np.errstate(invalid="ignore"):
        close = np.abs(array - nearest) <= np.clip(1e-6 * np.abs(nearest), 1e-6, 1e-2)
    if not (good := close & (np.abs(nearest) < 2**62)).all():
        raise ValueError(f"{name} must be in whole numbers, not {array[~good][0]}")
    return np.asarray(nearest, np.int64)


def as_mask(values: Any, name: str) -> Mask:
    """Return booleans: true where a value is not zero, and not masked. Indices are refused."""
    array = as_numbers(zero_where_masked(values), name)
    if array.dtype.kind == "b":
        return array
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be true or false, not NaN or infinite")
    listed = array.ndim == 1 or isinstance(values, tuple)
    if listed and (array.real % 1 == 0).all() and ((array != 0) & (array != 1)).any():
        raise ValueError(f"{name} must be a mask, true or false for each sample, and not indices")
    return np.asarray(array != 0)


def as_shape(shape: ShapeLike) -> Shape:
    """Return a tuple of positive sizes."""
    sizes = shape
    if type(sizes) is not tuple or any(type(size) is not int for size in sizes):
        sizes = tuple(as_whole(shape, "a shape").reshape(-1).tolist())
    if not sizes or min(sizes) < 1:
        raise ValueError(f"a shape needs positive sizes, not {sizes}")
    return sizes


def as_floating(values: ArrayLike) -> Array:
    """Return a C-ordered float32, float64 or complex array, without a copy if it is one already."""
    if type(values) is np.ndarray and values.dtype in _FLOATING and values.flags.c_contiguous:
        return values
    array = as_numbers(values)
    return np.asarray(array, np.result_type(array.dtype.newbyteorder("="), np.float32), order="C")


def as_reals(values: Array) -> Array:
    """View a C-ordered array as a flat run of reals; a complex sample gives two."""
    flat = values if values.ndim == 1 else values.reshape(-1)
    return flat.view(flat.real.dtype) if flat.dtype.kind == "c" else flat


def around_axis(values: Array, axis: int) -> Array:
    """View a C-ordered array as (samples before the axis, the axis, samples after it)."""
    return values.reshape(math.prod(values.shape[:axis]), values.shape[axis], -1)


def single(values: ArrayLike) -> Array:
    """Round to float32 or complex64.

    This hides the last float64 bits, in which `exp`, `sin` and their kin differ between CPUs.

    Parameters
    ----------
    values : array_like
        Real or complex numbers.

    Returns
    -------
    ndarray
        The rounded values.

    Examples
    --------
    >>> from helicoid.arrays import single
    >>> single([0.5, 1 / 3])
    array([0.5       , 0.33333334], dtype=float32)
    """
    values = unmasked(values)
    return np.asarray(values, np.complex64 if np.iscomplexobj(values) else np.float32, order="C")


def settle(values: ArrayLike) -> Array:
    """Round to single precision, in steps of about 1e-7 of the largest sample.

    The error of an FFT or of LAPACK is relative to the largest sample, so `single` would keep the
    CPU's own noise wherever the true result is near zero. NaN stays NaN.

    Parameters
    ----------
    values : array_like
        Real or complex numbers.

    Returns
    -------
    ndarray
        The rounded values, as float32 or complex64.

    Examples
    --------
    >>> from helicoid.arrays import settle
    >>> settle([1.0, 1e-12])
    array([1., 0.], dtype=float32)
    """
    values = unmasked(values)
    array = np.array(values, np.complex128 if np.iscomplexobj(values) else np.float64, order="C")
    reals = as_reals(array)
    peak = float(np.abs(reals).max(initial=0.0, where=np.isfinite(reals)))
    # The odd factor keeps a peak of 1 ± rounding away from the edge between two exponents.
    step = math.ldexp(1.0, max(math.frexp(peak * 1.0009765625)[1] - 23, -1000))
    reals[:] = np.rint(reals / step) * step + 0.0  # adding zero turns -0.0 into 0.0
    return single(array)
