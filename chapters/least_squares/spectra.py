"""A gather's power spectrum, and that spectrum divided by itself, as functions of lag."""

from dataclasses import replace

import numpy as np

from helicoid.arrays import Array, settle
from helicoid.io import Field
from helicoid.methods import damped_division
from helicoid.programs import script


def autocorrelation(data: Field) -> Field:
    """Positive lags, out to the data's size."""
    return _quadrant(np.abs(_spectrum(data)) ** 2, data)


def self_quotient(data: Field, *, damping: float = 0.0, radius: int = 1) -> Field:
    """F / F, with ε as `damping` times the RMS of F, or with the divisor's power smoothed."""
    spectrum = _spectrum(data)
    epsilon = damping * np.sqrt(np.mean(np.abs(spectrum) ** 2))
    return _quadrant(damped_division(spectrum, spectrum, epsilon=epsilon, radii=radius), data)


def _spectrum(data: Field) -> Array:
    """Padded so that lags do not wrap round, with zero frequency in the middle."""
    padded = np.fft.fft2(data.values.astype(np.float64), [2 * size for size in data.shape])
    return settle(np.fft.fftshift(padded)).astype(np.complex128)


def _quadrant(spectrum: Array, data: Field) -> Field:
    lags = np.fft.ifft2(np.fft.ifftshift(spectrum)).real[: data.shape[0], : data.shape[1]]
    axes = [replace(axis, origin=0.0, label=f"{axis.label} lag") for axis in data.axes]
    return Field(settle(lags / lags[0, 0]), axes)


if __name__ == "__main__":
    script(autocorrelation, self_quotient)
