"""The made events of the benchmarks, on a mesh of [trace, time]."""

import numpy as np

from helicoid.io import Field
from helicoid.programs import script


def ringing(mesh: Field) -> Field:
    """One wavelet of 24 cycles to the trace, delayed by whole samples along a hyperbola."""
    trace, time = np.indices(mesh.shape)
    age = time - np.floor(np.sqrt(200**2 + (5 * trace) ** 2))
    wave = np.sin(2 * np.pi * 24 * age / mesh.shape[1]) * np.exp(-(age + 1) / 200)
    return mesh.like(np.where(age < 0, 0, wave).astype(np.float32))


def curves(mesh: Field) -> Field:
    """Two pulses of 3 ms, whose times swing with the trace."""
    trace, time = mesh.coordinates(0)[:, None], mesh.coordinates(1)
    upper = 1.48 + 0.18 * np.cos(np.pi * trace / 120)
    lower = 1.78 + 0.12 * np.cos(np.pi * trace / 80 - 1)
    first, second = (np.exp(-(((time - arrival) / 0.003) ** 2)) for arrival in (upper, lower))
    return mesh.like((first - 0.8 * second).astype(np.float32))


if __name__ == "__main__":
    script(ringing, curves)
