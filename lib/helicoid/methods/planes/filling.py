"""Missing traces and holes, filled along local slopes. Time is last, and NaN marks a gap."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask, as_floating
from helicoid.methods.basic.missing import fill_missing, split_known
from helicoid.methods.basic.traces import fill_linear
from helicoid.methods.planes.slopes import destructor, local_slopes
from helicoid.operators.blocks import Block
from helicoid.operators.calculus import Difference
from helicoid.operators.elementary import Identity, Select

RADII = (6, 20)  # of the slopes' smoothing, in traces and in time samples
TIE = 0.1  # the weight of plain differences between traces, at the first and last times
SPLIT = 0.25  # how far apart two slopes start, on either side of the dominant one


def fill_along_slopes(
    data: ArrayLike, slopes: Sequence[ArrayLike], *, points: int = 5, iterations: int = 20
) -> Array:
    """Choose the NaN samples so that plane-wave destructors leave the least energy.

    `slopes` has one result of `local_slopes` for each axis of traces. Known samples are kept.
    """
    values = as_floating(data)
    fields = [as_floating(each) for each in slopes]
    if len(fields) != values.ndim - 1 or any(each.shape[1:] != values.shape for each in fields):
        raise ValueError(
            f"data of shape {values.shape} need {values.ndim - 1} sets of slopes, one for each "
            "axis of traces, each shaped [wave, *data]"
        )
    return _fill(values, dict(enumerate(fields)), _first_guess(values), points, iterations)


def fill_plane_waves(
    data: ArrayLike,
    radii: int | Sequence[int] | None = None,
    *,
    waves: int = 1,
    points: int = 5,
    iterations: int = 20,
) -> Array:
    """Estimate local slopes and fill the NaN samples along them, in two or more dimensions.

    Along an axis on which only every n-th trace is live, slopes come from the live traces with the
    filter stretched n times, which sees past their aliasing. Along any other they come from known
    neighbours, and once more from a first fill. `radii` smooth the slopes, in live traces and
    samples; by default 6 and 20. `waves` is 1, or 2 where events cross. Wide gaps need more
    `iterations`. Known samples are kept bit for bit.
    """
    values, known = as_floating(data), split_known(data)[1]
    if values.ndim < 2 or np.iscomplexobj(values):
        raise ValueError(f"this needs real traces, time last, not {values.dtype} {values.shape}")
    if waves not in (1, 2):
        raise ValueError(f"there can be 1 or 2 waves at a place, not {waves}")
    if known.all():
        return values.copy()
    axes = [axis for axis, size in enumerate(values.shape[:-1]) if size > waves]
    if not axes or values.shape[-1] <= waves * (points - 1):
        raise ValueError(f"data of shape {values.shape} are too small for a plane-wave filter")
    if not known.any(axis=tuple(range(values.ndim - 1))).all():
        raise ValueError("some times are missing on every trace; window those out first")
    radii = [RADII[0]] * (values.ndim - 1) + [RADII[1]] if radii is None else radii
    lattice = [_live_slice(known, axis) for axis in range(values.ndim - 1)]
    slopes = {axis: _lattice_slopes(values, lattice, axis, radii, waves, points) for axis in axes}
    filled = _fill(values, slopes, _first_guess(values), points, iterations)
    if known[tuple(lattice)].all():
        return filled
    for axis in axes:
        if lattice[axis].step == 1:
            slopes[axis] = local_slopes(
                filled, radii, start=list(slopes[axis]), axis=axis, points=points, steps=2
            )
    return _fill(values, slopes, filled, points, iterations)


def _live_slice(known: Mask, axis: int) -> slice:
    """The coarsest even spacing along an axis that takes in every known sample."""
    live = np.flatnonzero(np.moveaxis(known, axis, 0).reshape(known.shape[axis], -1).any(axis=1))
    return slice(live[0], live[-1] + 1, max(int(np.gcd.reduce(np.diff(live))), 1))


def _lattice_slopes(
    values: Array,
    lattice: list[slice],
    axis: int,
    radii: int | Sequence[int],
    waves: int,
    points: int,
) -> Array:
    """Slopes from the traces of the lattice, interpolated to all the others."""
    live, stretch = values[tuple(lattice)], lattice[axis].step
    found = local_slopes(live, radii, axis=axis, points=points, stretch=stretch)
    if waves == 2:
        start = [found[0] + SPLIT, found[0] - SPLIT]
        found = local_slopes(live, radii, start=start, axis=axis, points=points, stretch=stretch)
    slopes = np.full((waves, *values.shape), np.nan, values.dtype)
    slopes[:, *lattice] = found
    for along, size in enumerate(values.shape[:-1]):
        if live.shape[along] < size:
            slopes = fill_linear(slopes, axis=along + 1)
    return slopes


def _first_guess(values: Array) -> Array:
    """Straight lines across the gaps, which stay wherever the filters are blind."""
    for axis in reversed(range(values.ndim - 1)):
        if np.isnan(values).any():
            values = fill_linear(values, axis=axis)
    return np.nan_to_num(values)


def _fill(
    values: Array, slopes: dict[int, Array], start: Array, points: int, iterations: int
) -> Array:
    rows = [[destructor(each, axis=at, points=points)] for at, each in slopes.items()]
    # The filters give no output at the ends of time, so noise would grow there without a tie.
    reach, ends = points // 2 * max(map(len, slopes.values())), np.ones(values.shape, bool)
    ends[..., reach:-reach] = False
    strip = (*values.shape[:-1], min(2 * reach, values.shape[-1]))
    ties = Block([[Difference(strip, axis)] for axis in slopes])
    rows.append([TIE * ties @ Identity(math.prod(strip), strip) @ Select(ends)])
    return fill_missing(values, Block(rows), iterations=iterations, start=start).model
