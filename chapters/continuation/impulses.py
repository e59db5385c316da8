"""Impulse responses of inverse dip moveout."""

import numpy as np

from helicoid.arrays import settle, single
from helicoid.io import Field
from helicoid.methods import LogStretch, continue_slices
from helicoid.operators import asymptotic_response
from helicoid.programs import script

SAMPLES = 512  # of a stretched trace


def gentle_dips(section: Field, *, stopped: float, passed: float) -> Field:
    """Remove what moves slower than the speed `stopped`, and keep all from `passed` on."""
    (count, samples), (midpoint, time) = section.shape, section.axes
    wavenumber = np.abs(np.fft.fftfreq(2 * count, midpoint.step))[:, None]
    speed = np.fft.rfftfreq(samples, time.step) / np.maximum(wavenumber, 1e-9)
    taper = np.sin(np.pi / 2 * np.clip((speed - stopped) / (passed - stopped), 0, 1))
    spectrum = np.fft.rfft2(section.values.astype(float), (2 * count, samples))
    return section.like(settle(np.fft.irfft2(spectrum * taper)[:count]))


def fourier(section: Field, *, half_offset: float) -> Field:
    """By the asymptotic operator, in one step."""
    clock, count = _clock(section), section.shape[0]
    omega = clock.frequencies[:, None]
    k = 2 * np.pi * np.fft.fftfreq(2 * count, section.axes[0].step)
    # The author's amplitude has this factor beyond the WKB one. It weakens the steep dips.
    fading = np.exp((1 - np.sqrt(1 + np.square(2 * k * half_offset / omega))) / 2)
    spectrum = np.fft.fft(clock.slices(section.values).astype(complex), 2 * count)
    slices = np.fft.ifft(spectrum * fading * asymptotic_response(omega, k, half_offset))[:, :count]
    slices[0] = 0
    return section.like(clock.traces(slices))


def differences(section: Field, *, half_offset: float, steps: int) -> Field:
    """By the three-point filter."""
    clock, stops = _clock(section), np.linspace(0, half_offset / section.axes[0].step, steps + 1)
    slices = continue_slices(clock.slices(section.values), clock.frequencies, stops)
    slices[0] = 0
    return section.like(clock.traces(slices))


def curve(section: Field, *, index: int, half_offset: float) -> Field:
    """A table of t = t₀ / √(1 - x² / h²), for 44 traces each side of a pulse at [index, index]."""
    x, apex = section.coordinates(0), section.coordinates(1)[index]
    near = x[index - 44 : index + 45]
    times = apex / np.sqrt(1 - np.square((near - x[index]) / half_offset))
    return Field(single(np.column_stack([near, times])))


def _clock(section: Field) -> LogStretch:
    times = section.coordinates(1)
    return LogStretch(times, times[0], samples=SAMPLES)


if __name__ == "__main__":
    script(gentle_dips, fourier, differences, curve)
