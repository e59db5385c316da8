"""Prediction-error filters, estimated from data that may have holes."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, Gappy, Whole, checked
from helicoid.arrays import Array, Mask, Shape
from helicoid.helix.convolving import FilterConvolution, HelixConvolution, convolution
from helicoid.helix.filter import HelixFilter, unit_taps
from helicoid.methods.basic.missing import split_known
from helicoid.operators.base import Operator
from helicoid.operators.blocks import Block
from helicoid.operators.elementary import Diagonal
from helicoid.operators.vectors import norm
from helicoid.solvers.directions import conjugate_directions

# An output that overhangs the grid is wrong, but without it nothing holds the corners in place.
EDGE_WEIGHT = 0.03


@checked
def prediction_error_filter(
    data: Gappy,
    offsets: Whole,
    *,
    iterations: Count | None = None,
    scales: Sequence[int] = (1,),
) -> HelixFilter:
    """Estimate the filter that best predicts each sample from the ones before it.

    ::

        minimize Σ (Σ a[k] d[i - offsets[k]])²  over a,  with a = 1 at zero lag

    Only outputs whose inputs are all inside the grid and not NaN count.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    offsets : array_like of int
        The taps of the filter, with zero lag among them, as `causal_offsets` gives them.
    iterations : int, optional
        The most iterations to run. By default it iterates to convergence.
    scales : sequence of int, optional
        One filter is fitted at all these scales together, each of which stretches it on every axis.
        That keeps its dips, and lets it step over missing traces: use 2 if every other one is
        missing.

    Returns
    -------
    HelixFilter
        The filter a.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), sections 6.4.2 and 8.2.

    Examples
    --------
    >>> from helicoid.methods import prediction_error_filter
    >>> prediction_error_filter([8.0, 4.0, 2.0, 1.0], [0, 1]).coefficients
    array([ 1. , -0.5])
    """
    values, known = split_known(data)
    taps = unit_taps(offsets)
    fixed, copies = ~taps.offsets.any(axis=1), stretched(taps, scales)
    valid = Block.join([copy.valid_outputs(known) for copy in copies])
    if not fixed.any():
        raise ValueError("the filter's offsets must include zero lag")
    if not valid.any():
        size = taps.to_array()[0].shape
        raise ValueError(f"a filter of shape {size} fits nowhere on known data; use a smaller one")
    solution = conjugate_directions(
        Block([[FilterConvolution(values, copy.offsets)] for copy in copies]),
        np.zeros(valid.shape),
        iterations=3 * fixed.size if iterations is None else iterations,
        weights=valid,
        start=fixed,
        known=fixed,
        tolerance=1e-10,
    )
    return HelixFilter(taps.offsets, solution.model)


def stretched(filter: HelixFilter, scales: Sequence[int]) -> list[HelixFilter]:
    """The same coefficients with their offsets multiplied by each scale."""
    if min(scales, default=0) < 1:
        raise ValueError(f"give one or more scales, each 1 or more, not {list(scales)}")
    return [HelixFilter(filter.offsets * scale, filter.coefficients) for scale in scales]


def count_equations(known: Mask, offsets: Array) -> int:
    """At how many places a filter with these taps lies wholly on known samples."""
    return int(unit_taps(offsets).valid_outputs(known).sum())


def error_level(data: ArrayLike, filter: HelixFilter) -> float:
    """The root mean square of the filter's output, where all its inputs are known."""
    values, known = split_known(data)
    errors = (HelixConvolution(filter, values.shape) @ values)[filter.valid_outputs(known)]
    if not errors.size:
        raise ValueError("the filter fits nowhere on known data, so its error is unknown")
    return norm(errors) / math.sqrt(errors.size)


@checked
def two_way_error(
    filter: HelixFilter, shape: Shape, scales: Sequence[int] = (1,)
) -> tuple[Operator, Array]:
    """The operator that gives the prediction error both forward and backward.

    A filter turned half round has the same spectrum, and reaches the edges that the filter itself
    does not.

    Parameters
    ----------
    filter : HelixFilter
        A prediction-error filter.
    shape : tuple of int
        The shape of the grid.
    scales : sequence of int, optional
        The filter is also stretched by each of these factors.

    Returns
    -------
    errors : Operator
        From the grid to all the errors, end to end.
    weights : ndarray
        Those already in the operator. They make the power that of one filter.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 6.5.4.

    Examples
    --------
    >>> from helicoid.helix import HelixFilter
    >>> from helicoid.methods import two_way_error
    >>> errors, weights = two_way_error(HelixFilter.from_array([1, -1]), (5,))
    >>> errors.shape
    (10, 5)
    """
    turned = HelixFilter(-filter.offsets, filter.coefficients.conj())
    copies = stretched(filter, scales) + stretched(turned, scales)
    inside = Block.join([copy.valid_outputs(np.ones(shape, bool)) for copy in copies])
    weights = np.where(inside, 1, EDGE_WEIGHT) / math.sqrt(len(copies))
    errors = Block([[convolution(copy, shape, "zero")] for copy in copies])
    return Diagonal(weights) @ errors, weights
