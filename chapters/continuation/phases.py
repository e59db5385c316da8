"""The phase of one step of offset continuation, exactly and in two approximations."""

import numpy as np

from helicoid.arrays import Array, single
from helicoid.io import Axis, Field
from helicoid.operators.continuation import asymptotic_response, offset_filters
from helicoid.programs import script


def exact(frequency: float, x: Array) -> Array:
    """The series 0F1(; (1 + iΩ) / 2; -x² / 4), which solves the equation for x = k h."""
    term = total = np.ones(x.shape, complex)
    for n in range(60):
        term = term * (-x * x / 4) / ((n + 1) * (n + (1 + 1j * frequency) / 2))
        total = total + term
    return total


def phases(*, frequency: float, start: float) -> Field:
    """Rows of exact, asymptotic and filter phase, from half-offset `start` to one sample more."""
    k, end = np.linspace(0, np.pi, 181), start + 1
    above, below = (1 + 2 * g * (np.cos(k) - 1) for g in offset_filters(frequency, start, end))
    ratios = [
        exact(frequency, k * end) / exact(frequency, k * start),
        asymptotic_response(frequency, k, end) / asymptotic_response(frequency, k, start),
        above / below,
    ]
    axes = Axis(label="Operator"), Axis(0, k[1], "Wavenumber", "radians per sample")
    return Field(single(np.unwrap(np.angle(ratios))), axes, "Phase", "radians")


if __name__ == "__main__":
    script(phases)
