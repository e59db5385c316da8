"""Spectra of the stencils in tension, and of the operator that they stand for."""

import numpy as np

from helicoid.arrays import settle
from helicoid.io import Axis, Field
from helicoid.programs import as_filter, script


def response(stencil: Field, ky: np.ndarray, kx: np.ndarray) -> np.ndarray:
    taps = as_filter(stencil)
    pairs = zip(taps.offsets, taps.coefficients, strict=True)
    return sum(coefficient * np.cos(ky * dy + kx * dx) for (dy, dx), coefficient in pairs)


def spectrum(stencil: Field, *, half: int = 64) -> Field:
    """The stencil's spectrum over all wavenumbers."""
    k = np.pi * np.arange(-half, half + 1) / half
    axes = [Axis(-np.pi, np.pi / half, name, "rad/sample") for name in ("ky", "kx")]
    return Field(settle(response(stencil, k[:, None], k)), axes, "Spectrum")


def anisotropy(stencil: Field, *, wavenumber: float) -> float:
    """The spectrum's range around a circle, over its mean there."""
    angles = np.linspace(0, np.pi, 181)
    values = response(stencil, wavenumber * np.sin(angles), wavenumber * np.cos(angles))
    return np.ptp(values) / abs(values.mean())


if __name__ == "__main__":
    script(spectrum, anisotropy)
