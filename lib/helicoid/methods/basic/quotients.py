"""Division that stays finite where the divisor vanishes."""

from collections.abc import Sequence

import numpy as np

from helicoid.arguments import Gappy, checked, need_broadcast
from helicoid.arrays import Array, as_floating
from helicoid.operators.smoothing import TriangleSmoothing
from helicoid.operators.vectors import product


@checked
def damped_division(
    dividend: Gappy,
    divisor: Gappy,
    *,
    epsilon: float = 0.0,
    radii: int | Sequence[int] = 1,
) -> Array:
    """Divide y by f, and stay finite where f vanishes.

    With <> a triangle smoothing::

        f* y / (<f* f> + ε²)

    Parameters
    ----------
    dividend : array_like
        y, real or complex.
    divisor : array_like
        f, which is broadcast with y.
    epsilon : float, optional
        ε, in the units of f.
    radii : int or sequence of int, optional
        Those of the smoothing, in samples. 1 is none.

    Returns
    -------
    ndarray
        The quotient. It is zero where the denominator is, and NaN where the triangle covers a
        missing divisor.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), sections 2.1.1 and 2.1.3.

    Examples
    --------
    >>> from helicoid.methods import damped_division
    >>> damped_division([6.0, 1.0], [2.0, 0.0])
    array([3., 0.])
    """
    need_broadcast(dividend=dividend, divisor=divisor)
    y, f = np.broadcast_arrays(as_floating(dividend), as_floating(divisor))
    power = TriangleSmoothing(f.shape, radii) @ (f.real * f.real + f.imag * f.imag) + epsilon**2
    with np.errstate(invalid="ignore"):
        return product(f.conj(), y) / np.where(power <= 0, np.inf, power)
