"""A gather's power spectrum, and that spectrum divided by itself, as functions of lag."""

from dataclasses import replace

import numpy as np

from helicoid.arrays import settle, single
from helicoid.io import Field
from helicoid.methods import damped_division
from helicoid.operators import TriangleSmoothing
from helicoid.programs import script


def extended(data: Field, *, samples: int) -> Field:
    """The data, followed in time by so many zeros."""
    return Field(np.pad(data.values, [(0, 0), (0, samples)]), data.axes, data.label, data.unit)


def balanced(data: Field, *, radius: int, floor: float) -> Field:
    """The data over their running RMS in time, plus a floor that keeps rounding from showing."""
    power = np.mean(np.square(data.values, dtype=float), axis=0)
    level = np.sqrt(np.abs(TriangleSmoothing(power.shape, [radius]) @ power))
    return Field(single(data.values / (level + floor)), data.axes, "Balanced correlation")


def autocorrelation(data: Field) -> Field:
    """Lags out to the data's size."""
    return _quadrant(_power(data), data)


def damped_quotient(data: Field) -> Field:
    """S / (S + c), where c is the mean of the power spectrum S."""
    power = _power(data)
    amplitude = np.sqrt(power)
    return _quadrant(damped_division(amplitude, amplitude, epsilon=np.sqrt(power.mean())), data)


def smoothed_quotient(data: Field, *, radii: list[int]) -> Field:
    """S over max(S, c), after that has been smoothed five times."""
    power = _power(data)
    smooth, divisor = TriangleSmoothing(power.shape, radii), np.maximum(power, power.mean())
    for _ in range(5):
        divisor = smooth @ divisor
    return _quadrant(power / divisor, data)


def _power(data: Field) -> np.ndarray:
    """Padded so that lags do not wrap round, with zero frequency in the middle."""
    padded = np.fft.fft2(data.values.astype(np.float64), [2 * size for size in data.shape])
    spectrum = settle(np.fft.fftshift(padded)).astype(np.complex128)
    return np.square(spectrum.real) + np.square(spectrum.imag)


def _quadrant(spectrum: np.ndarray, data: Field) -> Field:
    """The quarter of the inverse transform that lies later in time and back in space."""
    (traces, samples), lags = data.shape, np.fft.ifft2(np.fft.ifftshift(spectrum)).real
    space, time = (replace(axis, origin=0.0, label=f"{axis.label} lag") for axis in data.axes)
    part = lags[np.arange(1 - traces, 1), :samples] / lags[0, 0]
    return Field(settle(part), [space.moved(1 - traces), time])


if __name__ == "__main__":
    script(extended, balanced, autocorrelation, damped_quotient, smoothed_quotient)
