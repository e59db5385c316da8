"""The Laplacian as a filter, and its causal root."""

import numpy as np

from helicoid.arguments import checked
from helicoid.helix.factoring import kolmogoroff
from helicoid.helix.filter import HelixFilter, causal_offsets


@checked
def negative_laplacian(ndim: int = 2) -> HelixFilter:
    """-∇² on nearest neighbours. Its spectrum is never negative, so it is an autocorrelation."""
    steps = np.eye(ndim, dtype=np.int64)
    offsets = np.concatenate([np.zeros((1, ndim), np.int64), steps, -steps])
    return HelixFilter(offsets, [2 * ndim] + [-1] * (2 * ndim))


@checked
def helix_derivative(reach: int = 16, *, ndim: int = 2, damping: float = 0.0) -> HelixFilter:
    """The causal H with H* H = -∇², whose amplitude spectrum is |k| in every direction.

    It keeps taps up to `reach` samples from zero lag. The rest would have brought the sum to zero,
    so a shorter filter lets more of the mean through. All taps but the first are negative, so
    division by it is stable at any length. `damping` is added to zero lag, as a share of it.
    """
    if reach < 1:
        raise ValueError(f"the helix derivative needs a reach of 1 or more, not {reach}")
    offsets = causal_offsets((2,) + (2 * reach + 1,) * (ndim - 1))
    one_step = [1] + [0] * (ndim - 1)
    offsets = offsets[: offsets.tolist().index(one_step) + 1]  # the factor ends where -∇² does
    return kolmogoroff(negative_laplacian(ndim), offsets, damping=damping)
