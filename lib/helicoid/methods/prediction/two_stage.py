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

    `shape` is the filter's box; with fewer axes than the data it acts on the last ones. Where it
    fits on too few known samples it is stretched, which handles regularly missing traces, and the
    default box may shrink as well. Failing that, the filter is learned from a smooth fill, and
    again from each better fill. Known samples keep their bits. With a `seed` the result is one
    random realization, as for `fill_with_filter`.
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
    """Choose the NaN samples to minimize the prediction error, forward and backward.

    The filter is applied at each of the `scales`; stretched copies reach across a large hole in
    fewer iterations. The least error fades toward the middle of a hole. With a `seed`, the error
    is fitted to white noise as strong as it is on the known data, and the fill is one
    geostatistical realization: it has the data's variance, and is no prediction.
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
