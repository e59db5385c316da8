"""Reflection data modelled from a reflector, or from a velocity model."""

import numpy as np
from scipy import fft

from helicoid.arguments import Count, Finite, checked, need_axes, need_shape
from helicoid.arrays import Array, settle
from helicoid.synthetics.waves import ricker

FINE = 8  # arrivals are gathered on a time axis so many times as dense
LADDER = 1.25  # the ratio of neighbouring reference velocities
WRAP = 0.02  # what is left of an arrival that wraps around in time


def _wavelet(length: int, frequency: float, decay: float = 0.0) -> Array:
    """The spectrum of a Ricker wavelet at time zero, damped by exp(-decay t)."""
    times = fft.fftfreq(length) * length
    return np.asarray(fft.rfft(ricker(times, frequency) * np.exp(-decay * times)))


@checked
def kirchhoff_reflection(
    reflector: Finite,
    midpoints: Finite,
    half_offsets: Finite,
    samples: Count,
    *,
    velocity: float,
    frequency: float,
) -> Array:
    """Model the reflection from one reflector, by the Kirchhoff integral.

    Spreading is compensated: a flat reflector gives a Ricker wavelet of height 1 at every offset.

    Parameters
    ----------
    reflector : array_like
        Rows of x and depth, a small part of a wavelength apart.
    midpoints : array_like
        The x of each midpoint.
    half_offsets : array_like
        In the same unit of length.
    samples : int
        The number of time samples.
    velocity : float
        A constant, in length per time sample.
    frequency : float
        The peak frequency of the wavelet, in cycles per sample.

    Returns
    -------
    ndarray
        The data, as [half-offset, midpoint, time].

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.synthetics import kirchhoff_reflection
    >>> flat = np.column_stack([np.linspace(-40, 40, 161), np.full(161, 10.0)])
    >>> int(kirchhoff_reflection(flat, [0.0], [0.0], 40, velocity=1.0, frequency=0.1).argmax())
    20
    """
    need_shape("the reflector", reflector, (np.size(reflector) // 2, 2))
    need_axes(midpoints=(midpoints, "midpoint"), half_offsets=(half_offsets, "half-offset"))
    x, z = np.asarray(reflector, float).T
    if velocity <= 0 or x.size < 2 or not (z > 0).all():
        raise ValueError("the velocity and the reflector's depths, two or more, must be above zero")
    dx, dz, centres = np.gradient(x), np.gradient(z), np.asarray(midpoints, float)[:, None]
    length = fft.next_fast_len(samples + int(8 / frequency), real=True)
    # The integral along the reflector is a half-order integration, which this undoes.
    shaping = _wavelet(length, frequency) * np.sqrt(2j * np.pi * fft.rfftfreq(length))
    firsts, sections = FINE * length * np.arange(len(centres))[:, None], []
    for h in np.asarray(half_offsets, float):
        legs = [x - centres + h, x - centres - h]
        down, up = rays = [np.sqrt(leg * leg + z * z) for leg in legs]
        facing = sum((z * dx - leg * dz) / ray for leg, ray in zip(legs, rays, strict=True)) / 2
        weight = np.abs(facing) * np.sqrt((1 / down + 1 / up) / (2 * np.pi * velocity))
        time = (down + up) / velocity
        weight *= np.clip((samples + 4 / frequency - time) * frequency / 2, 0, 1)
        cell, late = np.divmod(np.minimum(FINE * time, FINE * length - 2), 1)
        cells, size = (firsts + cell.astype(int)).ravel(), FINE * length * len(centres)
        spikes = np.bincount(cells, (weight * (1 - late)).ravel(), size)
        spikes += np.bincount(cells + 1, (weight * late).ravel(), size)
        spectra = fft.rfft(spikes.reshape(len(centres), -1))[:, : shaping.size]
        sections.append(fft.irfft(spectra * shaping, length)[:, :samples])
    return settle(sections)


@checked
def exploding_reflectors(
    velocity: Finite, steps: tuple[float, float], samples: Count, *, frequency: float
) -> Array:
    """Model the zero-offset section of a velocity model, without multiples.

    Waves go up by phase shifts at a ladder of reference velocities. Each has a split-step
    correction, and the two nearest to the true velocity are interpolated.

    Parameters
    ----------
    velocity : array_like
        The model [x, depth], in length per time sample.
    steps : (float, float)
        The width and the height of a cell.
    samples : int
        The number of time samples.
    frequency : float
        The peak frequency of the wavelet, in cycles per sample.

    Returns
    -------
    ndarray
        The section, as [x, time].

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.synthetics import exploding_reflectors
    >>> layers = np.tile(np.repeat([1.0, 1.5], 10), (32, 1))
    >>> int(exploding_reflectors(layers, (1.0, 1.0), 40, frequency=0.1)[16].argmax())
    20
    """
    speeds = np.asarray(velocity, float)
    if speeds.ndim != 2 or not (np.isfinite(speeds) & (speeds > 0)).all():
        raise ValueError("the model must be [x, depth], with every velocity above zero")
    count, length = len(speeds), fft.next_fast_len(samples * 9 // 8, real=True)
    width, decay = fft.next_fast_len(count + 64), -np.log(WRAP) / length
    slowness = np.pad(2 / speeds.T, ((0, 0), (0, width - count)), mode="symmetric")
    strength = np.diff(speeds, prepend=speeds[:, :1]) / (2 * speeds)
    beyond = np.arange(width - count)
    sponge = np.append(np.ones(count), 1 - np.sin(np.pi * beyond / beyond.size) ** 2 / 2)
    wavelet = _wavelet(length, frequency, decay)[: int(3 * frequency * length) + 1, None]
    laplace = decay + 2j * np.pi * np.arange(len(wavelet))[:, None] / length
    k, rung = 2 * np.pi * fft.fftfreq(width, steps[0]), np.log(slowness) / np.log(LADDER)
    shifts = {}
    for n in range(int(np.floor(rung.min())), int(np.ceil(rung.max())) + 1):
        vertical = laplace * LADDER**n
        shifts[n] = np.exp(steps[1] * (vertical - np.sqrt(vertical * vertical + k * k)))
    wave, delay = np.zeros((2, len(wavelet), width), complex)
    for depth in range(len(slowness) - 1, 0, -1):
        wave[:, :count] += wavelet * strength[:, depth]
        spectrum, wave = fft.fft(wave), np.zeros_like(wave)
        for n, shift in shifts.items():
            share = np.maximum(1 - np.abs(rung[depth - 1] - n), 0)
            if share.any():
                wave += share * fft.ifft(spectrum * shift, overwrite_x=True)
        # The frequencies are evenly spaced, so their delays are powers of one another.
        time = steps[1] * slowness[depth - 1]
        delay[0], delay[1:] = sponge * np.exp(-decay * time), np.exp(-2j * np.pi * time / length)
        wave *= np.cumprod(delay, axis=0)
    section = fft.irfft(wave[:, :count].T, length)[:, :samples]
    return settle(section * np.exp(decay * np.arange(samples)))
