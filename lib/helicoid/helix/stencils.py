"""The Laplacian as a filter, and its causal root."""

import numpy as np

from helicoid.arguments import checked
from helicoid.helix.factoring import kolmogoroff
from helicoid.helix.filter import HelixFilter, causal_offsets


@checked
def negative_laplacian(ndim: int = 2) -> HelixFilter:
    """The filter -∇², on nearest neighbours.

    Its spectrum is never negative, so it is an autocorrelation and can be factored.

    Parameters
    ----------
    ndim : int, optional
        The number of axes.

    Returns
    -------
    HelixFilter
        With taps on both sides of zero lag.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.2.

    Examples
    --------
    >>> from helicoid.helix import negative_laplacian
    >>> negative_laplacian().to_array()[0]
    array([[ 0., -1.,  0.],
           [-1.,  4., -1.],
           [ 0., -1.,  0.]])
    """
    steps = np.eye(ndim, dtype=np.int64)
    offsets = np.concatenate([np.zeros((1, ndim), np.int64), steps, -steps])
    return HelixFilter(offsets, [2 * ndim] + [-1] * (2 * ndim))


@checked
def helix_derivative(reach: int = 16, *, ndim: int = 2, damping: float = 0.0) -> HelixFilter:
    """The causal filter H whose autocorrelation is the negative Laplacian.

    ::

        H* H = -∇²

    Its amplitude spectrum is the size of the wavenumber, in every direction. All taps but the first
    are negative, so division by it is stable at any length.

    Parameters
    ----------
    reach : int, optional
        Keep the taps up to so many samples from zero lag. The rest would bring the sum to zero, so
        a shorter filter passes more of the mean.
    ndim : int, optional
        The number of axes.
    damping : float, optional
        The share to add to zero lag of the autocorrelation. A spectrum that touches zero needs
        some.

    Returns
    -------
    HelixFilter
        H.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.2.

    Examples
    --------
    >>> from helicoid.helix import helix_derivative
    >>> helix_derivative().coefficients[:2].round(2)
    array([ 1.79, -0.65])
    """
    if reach < 1:
        raise ValueError(f"the helix derivative needs a reach of 1 or more, not {reach}")
    offsets = causal_offsets((2,) + (2 * reach + 1,) * (ndim - 1))
    one_step = [1] + [0] * (ndim - 1)
    offsets = offsets[: offsets.tolist().index(one_step) + 1]  # the factor ends where -∇² does
    return kolmogoroff(negative_laplacian(ndim), offsets, damping=damping)
