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
    """y / f as f* y / (<f* f> + ε²), with <> a triangle smoothing of the given radii.

    It is zero where that denominator is, and NaN where the triangle covers a missing divisor.
    """
    need_broadcast(dividend=dividend, divisor=divisor)
    y, f = np.broadcast_arrays(as_floating(dividend), as_floating(divisor))
    power = TriangleSmoothing(f.shape, radii) @ (f.real * f.real + f.imag * f.imag) + epsilon**2
    with np.errstate(invalid="ignore"):
        return product(f.conj(), y) / np.where(power <= 0, np.inf, power)
