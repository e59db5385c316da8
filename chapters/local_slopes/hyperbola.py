"""One ringing wavelet, delayed by whole samples along a hyperbola."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.programs import script


def hyperbola() -> Field:
    trace, time = np.indices((96, 600))
    age = time - np.floor(np.sqrt(200**2 + (5 * trace) ** 2))
    wavelet = np.sin(2 * np.pi * 25 * age / 600) * np.exp(-(age + 1) / 200)
    axes = Axis(label="Trace"), Axis(label="Time", unit="samples")
    return Field(single(np.where(age < 0, 0, wavelet)), axes)


if __name__ == "__main__":
    script(hyperbola)
