"""Splines in tension: the energy (1 - λ) (∇² f)² + λ |∇f|² as a stencil, and its causal root.

After Fomel, "Three-dimensional seismic data regularization". The tension λ runs from 0, a thin
plate, to 1, a membrane. Lengths are in samples.
"""

from functools import reduce

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array
from helicoid.helix.factoring import wilson_burg
from helicoid.helix.filter import HelixFilter, causal_offsets
from helicoid.operators.interpolation import spline_derivative

# The corner of each symmetric stencil, up to its centre. In two dimensions the coefficients are
# those whose spectra stay isotropic to the highest order.
BENDING = {
    1: np.array([1, -4, 6]),
    2: np.array([[-1, 24, 14], [24, -56, -176], [14, -176, 684]]) / 60,
}
STRETCHING = {
    1: np.array([1, -16, 30]) / 12,
    2: np.array([[-1, 16, 0], [16, -112, -288], [0, -288, 1476]]) / 360,
}
REACH = 20  # of the long factor, from which the taps that matter are chosen


@checked
def tension_stencil(tension: float, *, ndim: int = 2, degree: int | None = None) -> HelixFilter:
    """The finite-difference stencil of a spline in tension.

    ::

        (1 - λ) ∇⁴ - λ ∇²

    Parameters
    ----------
    tension : float
        λ, from 0 (a thin plate) to 1 (a membrane).
    ndim : int, optional
        The number of axes: 1 or 2, or any number with a `degree`.
    degree : int, optional
        With 2 or more, give instead the exact energy of the B-spline of this degree, as a stencil
        on its coefficients.

    Returns
    -------
    HelixFilter
        An autocorrelation.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Mathematical theory of splines in tension".

    Examples
    --------
    >>> from helicoid.helix import tension_stencil
    >>> tension_stencil(0.5, ndim=1).coefficients.round(3)
    array([ 0.542, -2.667,  4.25 , -2.667,  0.542])
    """
    if not 0 <= tension <= 1:
        raise ValueError(f"the tension lies between 0 and 1, not {tension}")
    if degree is not None:
        bending, stretching = _spline_energies(ndim, degree)
    elif ndim in BENDING:
        bending, stretching = (np.pad(c[ndim], (0, 2), "reflect") for c in (BENDING, STRETCHING))
    else:
        raise ValueError(f"there are stencils in tension for 1 and 2 dimensions, not for {ndim}")
    box = (1 - tension) * bending + tension * stretching
    return HelixFilter.from_array(box, [size // 2 for size in box.shape])


@checked
def tension_filter(
    tension: float,
    *,
    ndim: int = 2,
    degree: int | None = None,
    threshold: float = 1e-3,
    damping: float = 1e-7,
) -> HelixFilter:
    """The minimum-phase filter whose autocorrelation is `tension_stencil`, to precondition with.

    Parameters
    ----------
    tension : float
        λ, from 0 (a thin plate) to 1 (a membrane).
    ndim : int, optional
        The number of axes.
    degree : int, optional
        As for `tension_stencil`.
    threshold : float, optional
        The exact factor is endless on a helix. The taps that reach this share of the first are
        kept, and factored again on their own.
    damping : float, optional
        The share to add to zero lag of the autocorrelation. A spectrum that touches zero needs
        some.

    Returns
    -------
    HelixFilter
        The factor.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Wilson-Burg spectral factorization".

    Examples
    --------
    >>> from helicoid.helix import tension_filter
    >>> tension_filter(0.5, ndim=1).offsets.ravel()
    array([0, 1, 2])
    """
    stencil = tension_stencil(tension, ndim=ndim, degree=degree)
    offsets = causal_offsets((stencil.reach[1][0] + 1, *[2 * REACH + 1] * (ndim - 1)))
    kept = wilson_burg(stencil, offsets, damping=damping).trimmed(threshold).offsets
    return wilson_burg(stencil, kept, damping=damping)


def _spline_energies(ndim: int, degree: int) -> tuple[Array, Array]:
    """∫ ∇²β ∇²β and ∫ ∇β·∇β between shifted B-splines."""
    if degree < 2:
        raise ValueError(f"a spline of degree {degree} has no second derivative")

    def overlap(order: int) -> Array:
        """∫ β⁽ⁿ⁾(x) β⁽ⁿ⁾(x - j) dx, which is a derivative of a longer B-spline."""
        return np.asarray((-1) ** order * spline_derivative(2 * degree + 1, 2 * order))

    def term(*axes: int) -> Array:
        return reduce(np.multiply.outer, [overlap(axes.count(axis)) for axis in range(ndim)])

    bending = np.sum([term(a, b) for a in range(ndim) for b in range(ndim)], axis=0)
    return bending, np.sum([term(axis) for axis in range(ndim)], axis=0)
