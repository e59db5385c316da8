"""Prediction-error filters, estimated from data that may have holes."""

import numpy as np
from numpy.typing import ArrayLike

from helicoid.helix.convolving import FilterConvolution
from helicoid.helix.filter import HelixFilter
from helicoid.methods.missing import split_known
from helicoid.solvers.directions import conjugate_directions


def prediction_error_filter(
    data: ArrayLike, offsets: ArrayLike, *, iterations: int | None = None
) -> HelixFilter:
    """The filter with 1 at zero lag that leaves the least energy in the data.

    `offsets` lists the taps, zero lag among them, as `causal_offsets` does. Only outputs whose
    inputs are all inside the grid and not NaN count. By default it iterates to convergence.
    """
    values, known = split_known(data)
    taps = HelixFilter(offsets, np.ones(len(np.asarray(offsets))))
    fixed, valid = ~taps.offsets.any(axis=1), taps.valid_outputs(known)
    if not fixed.any():
        raise ValueError("the filter's offsets must include zero lag")
    if not valid.any():
        size = taps.to_array()[0].shape
        raise ValueError(f"a filter of shape {size} fits nowhere on known data; use a smaller one")
    solution = conjugate_directions(
        FilterConvolution(values, taps.offsets),
        np.zeros(values.shape),
        iterations=3 * fixed.size if iterations is None else iterations,
        weights=valid,
        start=fixed,
        known=fixed,
        tolerance=1e-10,
    )
    return HelixFilter(taps.offsets, solution.model)
