"""Prediction-error filters that change smoothly over a section or a volume, and filling with them.

The method is that of Liu and Fomel, "Seismic data interpolation beyond aliasing using regularized
nonstationary autoregression". Time is the last axis. Three things are added to it. Coefficients lie
on a grid about a third of the smoothing radius apart. Each filter also serves turned end for end,
which keeps every dip, doubles the equations and reaches both edges. Equations are weighted by the
local amplitude, so that one radius means the same in loud parts and in quiet ones.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, Gappy, checked
from helicoid.arrays import Array, Mask, Shape, ShapeLike, as_shape
from helicoid.helix.filter import causal_offsets
from helicoid.kernels.varying import SPACING
from helicoid.methods.basic.missing import fill_missing, split_known
from helicoid.operators.base import Operator
from helicoid.operators.blocks import Block
from helicoid.operators.elementary import Diagonal
from helicoid.operators.interpolation import Interpolation
from helicoid.operators.smoothing import RunningTriangle
from helicoid.operators.varying import (
    Footprint,
    VaryingConvolution,
    VaryingRegression,
    time_nodes,
)
from helicoid.operators.vectors import dot, norm
from helicoid.solvers.shaping import shaped_least_squares

NODES_PER_RADIUS = 3
QUIET = 0.01  # of the mean power: parts weaker than this are not raised any further


@dataclass(frozen=True)
class AdaptiveFilter:
    """Predicts s(x, t) as Σ b_k(x, t) s(x - j_k, t - i_k), for data of a given `shape`."""

    shape: Shape
    offsets: Array
    """A row of lags (j_k, i_k) for each tap. Zero lag is not among them."""
    nodes: Array
    """b on a coarse grid that starts at the first sample: [trace axes..., time, tap]."""
    steps: Array
    """The distance between nodes along each axis, in samples."""
    misfit: float
    """The share of the data's amplitude that the filter failed to predict."""

    def coefficients(self) -> Array:
        """b at every sample, as [tap, trace axes..., time]. This is as many arrays as taps."""
        values = np.moveaxis(self.nodes, -1, 0)
        for axis, (size, step) in enumerate(zip(self.shape, self.steps, strict=True), 1):
            rows = np.moveaxis(values, axis, 0)
            values = np.moveaxis(Interpolation(np.arange(size) / step, rows.shape) @ rows, 0, axis)
        return np.ascontiguousarray(values)

    def errors(self) -> list[Operator]:
        """The errors of forward and of backward prediction, wherever the filter fits."""
        operators: list[Operator] = []
        for offsets in (self.offsets, -self.offsets):
            traces = _covered(np.ones(self.shape[:-1], bool), offsets)
            taps = _sampler(traces, offsets, self.steps, self.nodes.shape) @ self.nodes
            filters = np.concatenate([np.ones_like(taps[..., :1]), -taps], axis=-1)
            footprint = Footprint(self.shape, traces, np.pad(offsets, ((1, 0), (0, 0))))
            operators.append(VaryingConvolution(footprint, filters))
        return operators


@checked
def adaptive_filter(
    data: Gappy, shape: ShapeLike, *, radii: Sequence[int] | None = None, iterations: Count = 50
) -> AdaptiveFilter:
    """Estimate a prediction-error filter that changes smoothly from place to place.

    It finds smooth coefficients b for which::

        s(x, t) ≈ Σ b[k](x, t) s(x - j[k], t - i[k])

    Only places where no input is NaN count. If only every n-th trace is given, the filter is
    stretched n times along all axes while it is estimated, so that it learns the dips from
    unaliased frequencies.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    shape : int or tuple of int
        The size of the filter along each axis.
    radii : sequence of int, optional
        The coefficients are smoothed over so many samples of each axis. That of time is rounded to
        a multiple of 16.
    iterations : int, optional
        The most iterations to run.

    Returns
    -------
    AdaptiveFilter
        ``coefficients()`` gives b at every sample, and `offsets` the lags (j, i). `misfit` is the
        share of the amplitude that was not predicted.

    References
    ----------
    Liu and Fomel (2011), "Seismic data interpolation beyond aliasing using regularized
    nonstationary autoregression".

    Examples
    --------
    >>> from helicoid.methods import adaptive_filter
    >>> from helicoid.synthetics import plane_wave
    >>> wave = plane_wave((12, 48), [1], 0.1, seed=0).astype(float)
    >>> adaptive_filter(wave, (2, 3)).misfit < 0.1
    True
    """
    values, known = _checked(data)
    offsets = _offsets(shape, values.ndim) * _decimation(known)
    if not len(_covered(_live(known), offsets)):
        raise ValueError(
            f"a filter of shape {as_shape(shape)} nowhere lies on known traces alone; "
            "make it narrower"
        )
    span = int(np.ptp(np.append(offsets[:, -1], 0))) + 1
    if span > values.shape[-1]:
        raise ValueError(
            f"the filter spans {span} samples and the traces only {values.shape[-1]}; "
            "give a shorter shape or longer traces"
        )
    reach = _radii(radii, values.ndim)
    steps = np.append(np.maximum(reach[:-1] / NODES_PER_RADIUS, 1), SPACING)
    counts = np.ceil((np.array(values.shape[:-1]) - 1) / steps[:-1]).astype(int) + 1
    grid = (*counts.tolist(), time_nodes(values.shape[-1]), len(offsets))
    signal = values / (np.abs(values).max() or 1)
    balance = _balance(signal, known, reach)
    rows, targets = [], []
    for lags in (offsets, -offsets):
        traces = _covered(_live(known), lags)
        if len(traces):
            footprint, outputs = Footprint(values.shape, traces, lags), tuple(traces.T)
            weights = balance[outputs] * (known[outputs] & _complete(footprint, known))
            regression = Diagonal(weights) @ VaryingRegression(footprint, signal)
            rows.append([regression @ _sampler(traces, lags, steps, grid)])
            targets.append(weights * signal[outputs])
    target = Block.join(targets)
    triangle = RunningTriangle(grid, [*np.maximum(np.rint(reach / steps), 1).astype(int), 1])
    # λ² is the mean diagonal of the normal equations: the power that falls to one node.
    scale = math.sqrt(dot(target, target) / math.prod(grid[:-1]))
    predict, shaper = Block(rows), triangle @ triangle
    nodes = shaped_least_squares(predict, target, shaper, iterations=iterations, scale=scale)
    misfit = norm(predict @ nodes - target) / (norm(target) or 1)
    return AdaptiveFilter(values.shape, _offsets(shape, values.ndim), nodes, steps, misfit)


@checked
def fill_adaptive(
    data: Gappy,
    *,
    shape: ShapeLike | None = None,
    radii: Sequence[int] | None = None,
    iterations: Count = 50,
    fill_iterations: Count = 40,
    progress: Callable[[float], None] | None = None,
) -> Array:
    """Restore missing traces or samples with adaptive prediction-error filters.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    shape : int or tuple of int, optional
        The size of the filter along each axis. By default a few small filters that fit between the
        gaps share the work, which is more accurate than any one of them.
    radii : sequence of int, optional
        As for `adaptive_filter`.
    iterations : int, optional
        Those that estimate each filter.
    fill_iterations : int, optional
        Those that fill the gaps.
    progress : callable, optional
        Called now and then with the share of the work that is done, from 0 to 1.

    Returns
    -------
    ndarray
        The filled data. Known samples are kept bit for bit.

    References
    ----------
    Liu and Fomel (2011), "Seismic data interpolation beyond aliasing using regularized
    nonstationary autoregression".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import fill_adaptive
    >>> from helicoid.synthetics import plane_wave
    >>> wave = plane_wave((12, 48), [1], 0.1, seed=0).astype(float)
    >>> gappy = wave.copy()
    >>> gappy[5] = np.nan
    >>> bool(np.std(fill_adaptive(gappy, shape=(2, 3))[5] - wave[5]) < 0.2)
    True
    """
    values, known = _checked(data)
    report = progress or (lambda share: None)
    if not known.all():
        shapes = _fitting_shapes(known) if shape is None else [as_shape(shape)]
        errors = []
        for done, box in enumerate(shapes, 1):
            found = adaptive_filter(data, box, radii=radii, iterations=iterations)
            # A filter counts for more the better it predicts; a narrow one fails on crossing dips.
            errors += [1 / max(found.misfit, 1e-3) * error for error in found.errors()]
            report(done / len(shapes) / 2)
        values = fill_missing(
            data,
            Block([[error] for error in errors]),
            iterations=fill_iterations,
            progress=lambda done: report((1 + done / fill_iterations) / 2),
        ).model
    report(1.0)
    return values


def _checked(data: ArrayLike) -> tuple[Array, Mask]:
    values, known = split_known(data)
    if values.ndim < 2 or np.iscomplexobj(values):
        raise ValueError(
            f"the data must be real traces, time last, not {values.dtype} of {values.shape}"
        )
    return values, known


def _live(known: Mask) -> Mask:
    return np.asarray(known.any(axis=-1))


def _radii(radii: Sequence[int] | None, axes: int) -> Array:
    reach = np.array([*[5] * (axes - 2), 15, 48] if radii is None else radii)
    if reach.shape != (axes,) or reach.min() < 1:
        raise ValueError(f"give a smoothing radius of 1 or more for each of the {axes} axes")
    return reach


def _offsets(shape: ShapeLike, axes: int) -> Array:
    """The taps of a box, in the order in which they meet the samples in memory."""
    box = as_shape(shape)
    if len(box) != axes or max(box[:-1]) < 2:
        raise ValueError(
            f"the filter needs a size for each of the data's {axes} axes "
            f"and 2 or more traces, not {box}"
        )
    first = next(axis for axis, size in enumerate(box) if size > 1)
    # Rounding down keeps the neighbour on the same line in a box that is two traces wide.
    centre = [(size - 1) // 2 if axis > first else 0 for axis, size in enumerate(box[:-1])]
    return causal_offsets(box, [*centre, box[-1] // 2])[:0:-1]


def _decimation(known: Mask) -> int:
    """The least stretch that puts neighbouring taps on the lattice of the live traces."""
    live = np.argwhere(_live(known))
    return int(np.lcm.reduce(np.maximum(np.gcd.reduce(live - live[0], axis=0), 1)))


def _fitting_shapes(known: Mask) -> list[Shape]:
    """Boxes of two and of three traces along each axis, and a square, if they find equations."""
    live, stretch = _live(known), _decimation(known)
    axes, longer = np.eye(live.ndim, dtype=int), 4 if stretch > 1 else 0
    boxes = [(*(1 + axis).tolist(), 7) for axis in axes]
    boxes += [(*(1 + 2 * axis).tolist(), 5 + longer) for axis in axes]
    if live.ndim > 1:
        boxes.append((*[2] * live.ndim, 5))
    counts = [len(_covered(live, stretch * _offsets(box, known.ndim))) for box in boxes]
    if not max(counts):
        raise ValueError("no two known traces are neighbours or evenly spaced, so no filter fits")
    return [box for box, count in zip(boxes, counts, strict=True) if count > max(counts) / 5]


def _covered(live: Mask, offsets: Array) -> Array:
    """The indices of the live traces from which every tap lands on a live trace."""
    traces = np.argwhere(live)
    for lag in np.unique(offsets[:, :-1], axis=0):
        traces = traces[np.all((traces >= lag) & (traces - lag < live.shape), axis=1)]
        traces = traces[live[tuple((traces - lag).T)]]
    return traces


def _complete(footprint: Footprint, known: Mask) -> Mask:
    """The outputs at which every tap lands on a known sample."""
    ones = np.ones(footprint.filter_shape, np.float32)
    count = VaryingRegression(footprint, known.astype(np.float32)) @ ones
    return np.asarray(count == footprint.shifts.size)


def _sampler(traces: Array, offsets: Array, steps: Array, grid: Shape) -> Operator:
    """Reads each equation's coefficients at the middle of the traces that it spans."""
    lags = offsets[:, :-1]
    middle = (lags.max(axis=0, initial=0) + lags.min(axis=0, initial=0)) / 2
    return Interpolation((traces - middle) / steps[:-1], grid)


def _balance(signal: Array, known: Mask, radii: Array) -> Array:
    """Weights that take out most of the changes in amplitude."""
    smooth = RunningTriangle(signal.shape, radii.tolist())
    power = np.abs(smooth @ (signal * signal)) / np.maximum(smooth @ known, 1e-3)
    root = np.sqrt(np.sqrt(power / (power.mean() or 1) + QUIET))
    return np.asarray(1 / (root * np.sqrt(root)), signal.dtype)
