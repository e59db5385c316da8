"""Overlapping windows: their spectra in time, the way back, and their sizes in space."""

import math

import numpy as np
from scipy import fft

from helicoid.arrays import Array

DURATION = 96  # samples in a window


def to_windows(traces: Array, duration: int = DURATION) -> Array:
    """[traces..., window, frequency]. Windows overlap by half, and start before the first time."""
    half = duration // 2
    ends = (half, half + -traces.shape[-1] % half)
    halves = np.pad(traces, [*[(0, 0)] * (traces.ndim - 1), ends])
    halves = halves.reshape(*traces.shape[:-1], -1, half)
    windows = np.concatenate([halves[..., :-1, :], halves[..., 1:, :]], axis=-1)
    return np.asarray(fft.rfft(windows * _bell(duration)))


def from_windows(spectra: Array) -> Array:
    """The traces of [trace, window, frequency], with some zeros at their ends."""
    early, late = np.split(fft.irfft(spectra) * _bell(2 * spectra.shape[-1] - 2), 2, axis=-1)
    return np.asarray(late[:, :-1] + early[:, 1:]).reshape(len(spectra), -1)


def _bell(duration: int) -> Array:
    """Its squares, half a window apart, add up to 1."""
    return np.sin(np.pi * (np.arange(duration) + 0.5) / duration)


def covering_size(size: int, count: int, overlap: float) -> int:
    """The least size at which `count` patches, with this share of `overlap`, cover an axis."""
    width = math.ceil(size / (count - (count - 1) * overlap))
    while width + (count - 1) * max(int(width * (1 - overlap)), 1) < size:
        width += 1
    return min(width, size)
