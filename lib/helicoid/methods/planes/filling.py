"""Missing traces and holes, filled along local slopes. Time is last, and NaN marks a gap."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, Finite, Gappy, checked
from helicoid.arrays import Array, Mask, Shape, as_floating
from helicoid.methods.basic.missing import fill_missing, split_known
from helicoid.methods.basic.traces import fill_linear
from helicoid.methods.planes.scanning import scan_delays
from helicoid.methods.planes.slopes import destructor, local_slopes
from helicoid.operators.base import Identity
from helicoid.operators.blocks import Block
from helicoid.operators.calculus import Difference
from helicoid.operators.destruction import PlaneWaveDestructor
from helicoid.operators.elementary import Select
from helicoid.operators.vectors import dot

RADII = (6, 20)  # of the slopes' smoothing, in traces and in time samples
TIE = 0.1  # the weight of plain differences between traces, at the first and last times
SPLIT = 0.25  # how far apart two slopes start, on either side of the dominant one
STEEP_POINTS = 7  # the shortest filter that follows the slopes which a scan is for
CLEARLY = 0.5  # a scan must leave less than this share of the residual's energy


@checked
def fill_along_slopes(
    data: Gappy,
    slopes: Sequence[Finite],
    *,
    points: int = 5,
    iterations: Count = 20,
    start: Gappy | None = None,
    tied: bool = True,
) -> Array:
    """Restore missing samples along known slopes.

    With C the plane-wave destructors of these slopes::

        minimize ‖C m‖²,  keeping the known samples of m

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    slopes : sequence of array_like
        One result of `local_slopes` for each axis of traces.
    points : int, optional
        The length of the plane-wave filter: an odd number. It follows slopes up to ``points - 1``.
    iterations : int, optional
        The most iterations to run.
    start : array_like, optional
        The first values of the missing samples. By default they lie on straight lines across the
        gaps.
    tied : bool, optional
        Tie traces loosely to their neighbours at the first and last times, where the filters are
        blind.

    Returns
    -------
    ndarray
        The filled data.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing local plane waves with plane-wave destructor".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import fill_along_slopes
    >>> from helicoid.synthetics import event
    >>> wave = event(15 + np.arange(6), 40, 0.1).astype(float)
    >>> gappy = wave.copy()
    >>> gappy[3] = np.nan
    >>> np.allclose(fill_along_slopes(gappy, [np.ones((1, 6, 40))]), wave, atol=0.01)
    True
    """
    values = as_floating(data)
    fields = [as_floating(each) for each in slopes]
    if len(fields) != values.ndim - 1 or any(each.shape[1:] != values.shape for each in fields):
        raise ValueError(
            f"data of shape {values.shape} need {values.ndim - 1} sets of slopes, one for each "
            "axis of traces, each shaped [wave, *data]"
        )
    guess = _first_guess(values) if start is None else np.asarray(start, values.dtype)
    if guess.shape not in ((), values.shape):
        raise ValueError(f"the start is a number, or an array of shape {values.shape}")
    return _fill(values, dict(enumerate(fields)), guess, points, iterations, tied=tied)


@checked
def fill_plane_waves(
    data: Gappy,
    radii: int | Sequence[int] | None = None,
    *,
    waves: int = 1,
    points: int = 5,
    iterations: Count = 20,
    scan: bool = False,
) -> Array:
    """Estimate local slopes and fill the NaN samples along them, in two or more dimensions.

    Along an axis on which only every n-th trace is live, slopes come from the live traces with the
    filter stretched n times, which sees past their aliasing. Along any other they come from known
    neighbours, and once more from a first fill.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    radii : int or sequence of int, optional
        The smoothing of the slopes, in live traces and in samples; by default 6 and 20.
    waves : int, optional
        1, or 2 where events cross.
    points : int, optional
        The length of the plane-wave filter: an odd number. It follows slopes up to ``points - 1``.
    iterations : int, optional
        Those of the fill. Wide gaps need more.
    scan : bool, optional
        Slopes start from zero, and so miss an event that moves by over half a period between live
        traces. With `scan` they also start from a scan of all delays, with 7 points or more. That
        result is taken if it destroys the data clearly better.

    Returns
    -------
    ndarray
        The filled data. Known samples are kept bit for bit.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing local plane waves with plane-wave destructor".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import fill_plane_waves
    >>> from helicoid.synthetics import event
    >>> wave = event(15 + np.arange(8), 40, 0.1).astype(float)
    >>> gappy = wave.copy()
    >>> gappy[3] = np.nan
    >>> np.allclose(fill_plane_waves(gappy), wave, atol=0.05)
    True
    """
    values, known = as_floating(data), split_known(data)[1]
    if values.ndim < 2 or np.iscomplexobj(values):
        raise ValueError(
            f"the data must be real traces, time last, not {values.dtype} {values.shape}"
        )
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
    live = values[tuple(lattice)]
    stretches = {axis: lattice[axis].step for axis in axes}
    found, left = _live_slopes(live, stretches, radii, waves, points)
    longer = max(points, STEEP_POINTS)
    if scan and live.shape[-1] > 2 * waves * (longer - 1) * max(stretches.values()):
        steep, remaining = _live_slopes(live, stretches, radii, waves, longer, scan=True)
        if remaining < CLEARLY * left:
            found, points = steep, longer
    slopes = {axis: _carried(each, lattice, values.shape) for axis, each in found.items()}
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


def _live_slopes(
    live: Array,
    stretches: dict[int, int],
    radii: int | Sequence[int],
    waves: int,
    points: int,
    *,
    scan: bool = False,
) -> tuple[dict[int, Array], float]:
    """Slopes along each axis of the lattice, and the mean power that the dominant ones leave."""
    slopes, left = {}, 0.0
    values, known = split_known(live)
    for axis, stretch in stretches.items():
        start: list[ArrayLike] = [0.0]
        if scan:
            each = np.broadcast_to(radii, live.ndim).tolist()
            start = [scan_delays(live, each, axis=axis, reach=stretch * (points - 1)) / stretch]
        estimate = partial(local_slopes, live, radii, axis=axis, points=points, stretch=stretch)
        found = estimate(start=start)
        stage = PlaneWaveDestructor(found[0], axis=axis, points=points, stretch=stretch)
        residual = (stage @ values)[stage.valid_outputs(known)]
        left += dot(residual, residual) / max(residual.size, 1)
        slopes[axis] = estimate(start=[found[0] + SPLIT, found[0] - SPLIT]) if waves == 2 else found
    return slopes, left


def _carried(found: Array, lattice: list[slice], shape: Shape) -> Array:
    """Slopes on the traces of the lattice, interpolated to all the others."""
    slopes = np.full((len(found), *shape), np.nan, found.dtype)
    slopes[:, *lattice] = found
    for along, size in enumerate(shape[:-1], 1):
        if found.shape[along] < size:
            slopes = fill_linear(slopes, axis=along)
    return slopes


def _first_guess(values: Array) -> Array:
    """Straight lines across the gaps, which stay wherever the filters are blind."""
    for axis in reversed(range(values.ndim - 1)):
        if np.isnan(values).any():
            values = fill_linear(values, axis=axis)
    return np.nan_to_num(values)


def _fill(
    values: Array,
    slopes: dict[int, Array],
    start: Array,
    points: int,
    iterations: int,
    *,
    tied: bool = True,
) -> Array:
    rows = [[destructor(each, axis=at, points=points)] for at, each in slopes.items()]
    if tied:
        # The filters give no output at the ends of time, so noise would grow there without a tie.
        reach, ends = points // 2 * max(map(len, slopes.values())), np.ones(values.shape, bool)
        ends[..., reach:-reach] = False
        strip = (*values.shape[:-1], min(2 * reach, values.shape[-1]))
        ties = Block([[Difference(strip, axis)] for axis in slopes])
        rows.append([TIE * ties @ Identity(math.prod(strip), strip) @ Select(ends)])
    return fill_missing(values, Block(rows), iterations=iterations, start=start).model
