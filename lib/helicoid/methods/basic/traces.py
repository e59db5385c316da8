"""Missing traces: making room for them, and the simple fills that better methods must beat.

Time is the last axis, and a missing trace is all NaN.
"""

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask, as_floating, settle


def live_traces(data: Array) -> Mask:
    """Which traces have any sample that is not NaN."""
    return np.asarray(~np.isnan(data).all(axis=-1))


def is_sparse(live: Mask) -> bool:
    """Whether, along some axis, no two live traces lie side by side."""
    lines = [np.moveaxis(live, axis, 0) for axis in range(live.ndim) if live.shape[axis] > 2]
    return not all((line[1:] & line[:-1]).any() for line in lines)


def mute_lengths(traces: Array) -> Array:
    """How many zeros lead and end each trace, along a new last axis of 2; NaN if it is missing."""
    loud = (traces != 0) & ~np.isnan(traces)
    ends = np.stack([loud.argmax(axis=-1), loud[..., ::-1].argmax(axis=-1)], axis=-1)
    return np.where(loud.any(axis=-1, keepdims=True), ends, np.nan).astype(np.float32)


def shared_mutes(lengths: Array) -> Array:
    """For each trace, the zeros that the nearest live ones all have, if it lies between two."""
    least, between = lengths, np.zeros(lengths.shape, bool)
    for axis in range(lengths.ndim - 1):
        sides = []
        for way in (1, -1):
            lines = np.moveaxis(lengths, axis, 0)[::way]
            index = np.arange(len(lines)).reshape(-1, *[1] * (lines.ndim - 1))
            last = np.maximum.accumulate(np.where(np.isnan(lines), 0, index))
            side = np.full_like(lines, np.nan)
            side[1:] = np.take_along_axis(lines, last, 0)[:-1]
            sides.append(np.moveaxis(side[::way], 0, axis))
        least, between = np.fmin(least, np.fmin(*sides)), between | ~np.isnan(sum(sides))
    return np.where(between, least, 0).astype(np.int32)


def fill_across(data: Array) -> Array:
    """The mean of the straight lines across a gap along each axis of traces; zero with none."""
    for _ in range(data.ndim - 1):  # a trace may have no live one in line with it at first
        if not np.isnan(data).any():
            break
        lines = np.array([fill_linear(data, axis=axis) for axis in range(data.ndim - 1)])
        count = np.sum(~np.isnan(lines), axis=0, dtype=data.real.dtype)
        data = np.where(count, np.nansum(lines, axis=0) / np.maximum(count, 1), np.nan)
    return np.nan_to_num(data)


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
    if values.ndim > 1 and values.size and (known == known[..., :1]).all():
        known = known[..., 0]  # the gaps are whole traces, so each needs looking for only once
    index = np.arange(count).reshape(-1, *[1] * (known.ndim - 1))
    gaps = np.nonzero(~known)
    left = np.maximum.accumulate(np.where(known, index, -1))[gaps]
    right = np.minimum.accumulate(np.where(known, index, count)[::-1])[::-1][gaps]
    left, right = np.where(left < 0, right, left), np.where(right == count, left, right)
    low, high = (values[end.clip(0, count - 1), *gaps[1:]] for end in (left, right))
    share = (gaps[0] - left) / np.maximum(right - left, 1)
    filled = values.copy("K")
    filled[gaps] = low + (high - low) * share.reshape(-1, *[1] * (low.ndim - 1))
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
