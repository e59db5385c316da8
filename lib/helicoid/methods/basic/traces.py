"""Missing traces: making room for them, and the simple fills that better methods must beat.

Time is the last axis, and a missing trace is all NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask, as_floating, settle


def live_traces(data: Array) -> Mask:
    """Which traces have any sample that is not NaN."""
    return np.asarray(~np.isnan(data).all(axis=-1))


def interlace(data: ArrayLike, factor: int, *, axis: int = -2) -> Array:
    """Put `factor` - 1 missing traces between each pair of neighbours along an axis."""
    if factor < 1:
        raise ValueError(f"traces can be made 1 or more times as dense, not {factor}")
    values = np.moveaxis(as_floating(data), axis, 0)
    dense = np.full((factor * (len(values) - 1) + 1, *values.shape[1:]), np.nan, values.dtype)
    dense[::factor] = values
    return np.ascontiguousarray(np.moveaxis(dense, 0, axis))


def fill_linear(data: ArrayLike, *, axis: int = -2) -> Array:
    """Draw straight lines across the gaps along one axis, and level ones past the ends."""
    values = np.moveaxis(as_floating(data), axis, 0)
    known, count = ~np.isnan(values), len(values)
    index = np.arange(count).reshape(-1, *[1] * (values.ndim - 1))
    left = np.maximum.accumulate(np.where(known, index, -1))
    right = np.minimum.accumulate(np.where(known, index, count)[::-1])[::-1]
    left, right = np.where(left < 0, right, left), np.where(right == count, left, right)
    low, high = (np.take_along_axis(values, end.clip(0, count - 1), 0) for end in (left, right))
    line = low + (high - low) * ((index - left) / np.maximum(right - left, 1))
    filled = np.where(known, values, line.astype(values.dtype))
    return np.ascontiguousarray(np.moveaxis(filled, 0, axis))


def fill_sinc(data: ArrayLike, *, axis: int = -2) -> Array:
    """Band-limited interpolation between evenly spaced traces, which an aliased event defeats."""
    values = np.moveaxis(as_floating(data), axis, 0)
    live = np.flatnonzero(~np.isnan(values).reshape(len(values), -1).any(axis=1))
    if len(set(np.diff(live))) != 1:
        raise ValueError("sinc interpolation needs two or more whole traces, evenly spaced")
    weights = np.sinc((np.arange(len(values))[:, None] - live) / (live[1] - live[0]))
    filled = np.where(np.isnan(values), settle(np.tensordot(weights, values[live], 1)), values)
    return np.ascontiguousarray(np.moveaxis(filled, 0, axis))
