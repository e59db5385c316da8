"""Numbers behind this chapter's claims."""

import numpy as np

from helicoid.helix import causal_offsets
from helicoid.io import Field
from helicoid.programs import script


def aliased_share(section: Field) -> float:
    """The share of the energy at wavenumbers that every second trace alone cannot hold."""
    count = section.shape[0]
    power = np.abs(np.fft.fft(np.hanning(count)[:, None] * section.values, axis=0)) ** 2
    return power[np.abs(np.fft.fftfreq(count)) > 0.25].sum() / power.sum()


def unpredicted(section: Field, taps: Field, *, shape: list[int], mean: bool = False) -> float:
    """The share of the energy that these taps leave; with `mean`, each is its own average."""
    values = section.values.astype(np.float64)
    error = values.copy()
    for lag, tap in zip(causal_offsets(shape)[1:], taps.values, strict=True):
        error -= (tap.mean(dtype=np.float64) if mean else tap) * np.roll(values, lag, (0, 1))
    inside = np.s_[shape[0] :, shape[1] : -shape[1]]
    return np.sum(error[inside] ** 2) / np.sum(values[inside] ** 2)


def wavelength(taps: Field, *, axis: int) -> float:
    """The typical wavelength along an axis, in samples."""
    swing = taps.values.var(axis=axis, dtype=np.float64).mean()
    steps = np.mean(np.diff(taps.values, axis=axis) ** 2, dtype=np.float64)
    return 2 * np.pi * np.sqrt(swing / steps)


if __name__ == "__main__":
    script(aliased_share, unpredicted, wavelength)
