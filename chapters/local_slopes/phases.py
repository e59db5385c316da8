"""How well the all-pass filters stand for a delay."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.operators import shift_taps
from helicoid.programs import script


def phase(*, slope: float) -> Field:
    """The phase of an exact delay, and of the all-pass filters of 3 and of 5 points."""
    frequency = Axis(0, np.pi / 200, "Frequency", "radians per sample")
    omega = frequency.step * np.arange(200)
    curves = [slope * omega]
    for points in (3, 5):
        powers = np.exp(1j * np.outer(omega, np.arange(points) - points // 2))
        curves.append(2 * np.unwrap(np.angle(powers @ shift_taps(slope, points))))
    return Field(single(curves), [Axis(), frequency], "Phase", "radians")


if __name__ == "__main__":
    script(phase)
