"""Filling in two stages: learn a prediction-error filter, then give the gaps its spectrum."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Unpack

import numpy as np

from helicoid.arguments import Count, Gappy, Limit, checked
from helicoid.arrays import Array, Mask, Shape, ShapeLike, as_shape
from helicoid.helix.filter import HelixFilter, causal_offsets
from helicoid.methods.basic.missing import fill_missing, split_known, with_guess
from helicoid.methods.basic.traces import fill_linear
from helicoid.methods.prediction.estimation import (
    count_equations,
    error_level,
    prediction_error_filter,
    two_way_error,
)
from helicoid.operators.calculus import gradient
from helicoid.operators.elementary import Pad
from helicoid.solvers.directions import conjugate_directions
from helicoid.solvers.problem import Options, Solution

BOXES = {1: (11,), 2: (3, 11), 3: (2, 3, 7)}  # by the number of axes; any further ones get 2
EQUATIONS_PER_TAP = 10
LARGEST_SCALE = 8
ROUNDS = 3  # of filling and estimating in turn, when no filter fits between the gaps


@checked
def fill_two_stage(
    data: Gappy,
    shape: ShapeLike | None = None,
    *,
    iterations: Count = 200,
    seed: Count | None = None,
) -> Array:
    """Restore the NaN samples with a prediction-error filter learned from the others.

    Where the filter fits on too few known samples it is stretched, which handles regularly missing
    traces, and the default box may shrink as well. Failing that, the filter is learned from a
    smooth fill, and again from each better fill.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    shape : int or tuple of int, optional
        The box of the filter. With fewer axes than the data, it acts on the last ones.
    iterations : int, optional
        The most iterations to run.
    seed : int, optional
        Give one random realization, as `fill_with_filter` does.

    Returns
    -------
    ndarray
        The filled data. Known samples are kept bit for bit.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 6.5.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import fill_two_stage
    >>> wave = np.sin(np.arange(60) / 2)
    >>> gappy = wave.copy()
    >>> gappy[25:35] = np.nan
    >>> np.allclose(fill_two_stage(gappy, 4), wave, atol=0.05)
    True
    """
    values, known = split_known(data)
    if known.all():
        return values
    mean = values.dtype.type(np.mean(values[known], dtype=np.result_type(values, np.float64)))
    gappy = np.where(known, values - mean, np.nan)
    boxes = list(_default_boxes(values.shape)) if shape is None else [as_shape(shape)]
    if plan := next(_fitting_plans(known, boxes), None):
        filter = prediction_error_filter(gappy, plan[0], scales=plan[1])
        start = _first_guess(gappy, known)
        filled = fill_with_filter(
            gappy, filter, iterations=iterations, seed=seed, start=start
        ).model
    else:
        filled = fill_missing(gappy, gradient(known.shape), iterations=iterations).model
        for _ in range(ROUNDS):
            filter = prediction_error_filter(filled, causal_offsets(boxes[0]))
            filled = fill_with_filter(
                gappy, filter, iterations=iterations, seed=seed, start=filled
            ).model
    return np.where(known, values, filled + mean)


def _first_guess(gappy: Array, known: Mask) -> Array | None:
    """Straight lines across missing traces, since the strongest frequencies converge last."""
    if known.ndim < 2 or (known.any(axis=-1) != known.all(axis=-1)).any():
        return None
    return np.nan_to_num(fill_linear(gappy))


def _default_boxes(shape: Shape) -> Iterator[Shape]:
    """The usual box, cut to fit small data, and then one only two traces wide."""
    usual = BOXES.get(len(shape), (2,) * (len(shape) - 3) + BOXES[3])
    box = tuple(min(size, n // 2 + 1) for size, n in zip(usual, shape, strict=True))
    yield box
    yield (*(min(size, 2) for size in box[:-1]), box[-1])


def _fitting_plans(known: Mask, boxes: list[Shape]) -> Iterator[tuple[Array, list[int]]]:
    """Taps and scales that give enough equations: the least stretch first, then the largest box."""
    taps = [causal_offsets(box) for box in boxes]
    counts: list[dict[int, int]] = [{} for _ in taps]
    for scale in range(1, LARGEST_SCALE + 1):
        for offsets, found in zip(taps, counts, strict=True):
            if count := count_equations(known, offsets * scale):
                found[scale] = count
            if sum(found.values()) >= EQUATIONS_PER_TAP * len(offsets):
                yield offsets, list(found)


@checked
def fill_with_filter(
    data: Gappy,
    filter: HelixFilter,
    *,
    iterations: Limit,
    scales: Sequence[int] = (1,),
    seed: Count | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Restore missing samples with a given prediction-error filter.

    With the filter A applied both forward and backward::

        minimize ‖A m‖²,  keeping the known samples of m

    Such a fill fades toward the middle of a large hole.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    filter : HelixFilter
        A.
    iterations : int
        The most iterations to run.
    scales : sequence of int, optional
        The filter is also stretched by each of these factors, which reaches across a large hole in
        fewer iterations.
    seed : int, optional
        Fit the error to white noise, as strong as it is on the known data. The fill is then one
        geostatistical realization: it has the data's variance, and is no prediction.
    **options
        Passed to the solver; see `helicoid.solvers.Options`.

    Returns
    -------
    Solution
        Its `model` is the filled array.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), sections 6.5 and 6.5.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixFilter
    >>> from helicoid.methods import fill_with_filter
    >>> line = np.arange(9.0)
    >>> line[4] = np.nan
    >>> fill_with_filter(line, HelixFilter.from_array([1, -2, 1]), iterations=20).model.round(2)
    array([0., 1., 2., 3., 4., 5., 6., 7., 8.])
    """
    values, known = split_known(data)
    values = with_guess(values, known, options.get("start")).astype(values.dtype, copy=False)
    before, after = np.transpose(filter.overhang(known.shape))
    window, frame = _around_gaps(known, (before + after) * max(scales, default=1))
    pad = Pad(values[window].shape, frame)
    options["start"], options["known"] = pad @ values[window], np.pad(known[window], frame)
    errors, weights = two_way_error(filter, pad.data_shape, scales)
    wanted = np.zeros(weights.shape, values.dtype)
    if seed is not None:
        # Each copy of the filter has noise of its own, and so their mean is that much weaker.
        level = error_level(data, filter) * math.sqrt(2 * len(scales))
        wanted += level * weights * np.random.default_rng(seed).standard_normal(weights.shape)
    solution = conjugate_directions(errors, wanted, iterations=iterations, **options)
    parts = [solution.model, *solution.snapshots]
    wholes = np.array([values] * len(parts), solution.model.dtype)
    for whole, part in zip(wholes, parts, strict=True):
        whole[window] = part[pad.window]
    return replace(solution, model=wholes[0], snapshots=wholes[1:])


def _around_gaps(known: Mask, reach: Array) -> tuple[tuple[slice, ...], list[tuple[int, int]]]:
    """The box within `reach` of the gaps: its part of the grid, and its overhang at each end.

    The overhang is solved for and thrown away, so that a gap at an edge is like any other.
    """
    window, frame = [], []
    for axis, (size, extra) in enumerate(zip(known.shape, reach, strict=True)):
        gaps = np.asarray(~np.moveaxis(known, axis, 0).reshape(size, -1).all(axis=1))
        first, last = int(gaps.argmax() - extra), int(size - gaps[::-1].argmax() + extra)
        window.append(slice(max(first, 0), last))
        frame.append((max(-first, 0), max(last - size, 0)))
    return tuple(window), frame
