"""The phase of one step of offset continuation, exactly and in two approximations."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.operators import asymptotic_response, offset_filters
from helicoid.programs import script


def exact(frequency: float, x: np.ndarray) -> np.ndarray:
    """The series 0F1(; (1 + iΩ) / 2; -x² / 4), which solves the equation for x = k h."""
    term = total = np.ones(x.shape, complex)
    for n in range(60):
        term = term * (-x * x / 4) / ((n + 1) * (n + (1 + 1j * frequency) / 2))
        total = total + term
    return total


def phases(*, frequency: float) -> Field:
    """Rows of exact, asymptotic and filter phase, from zero offset to a half-offset of 1 sample."""
    step = np.pi / 100
    k = step * np.arange(1, 101)
    above, below = (1 + 2 * g * (np.cos(k) - 1) for g in offset_filters(frequency, 0, 1))
    ratios = [exact(frequency, k), asymptotic_response(frequency, k, 1), above / below]
    axes = Axis(label="Operator"), Axis(step, step, "Wavenumber", "radians per sample")
    return Field(single(np.unwrap(np.angle(ratios))), axes, "Phase", "radians")


if __name__ == "__main__":
    script(phases)
