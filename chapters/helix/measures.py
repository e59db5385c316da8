"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import signal

from helicoid.io import Field
from helicoid.programs import script


def planar_difference(impulses: Field, filter: Field, result: Field) -> float:
    """The largest difference from true 2-D convolution, leaving out the columns near the seam."""
    margin = filter.shape[1] // 2
    planar = signal.convolve2d(impulses.values, filter.values, mode="same")
    return np.abs(planar - result.values)[:, margin:-margin].max()


def peak_dip(waves: Field, *, which: int) -> float:
    """The lesser (0) or greater (1) of the two dips, in samples per row, that stack best."""
    rows, columns = waves.shape
    spectra = np.fft.rfft(waves.values, 4 * columns)
    phases = 2j * np.pi * np.outer(np.arange(rows), np.fft.rfftfreq(4 * columns))
    dips = np.arange(-500, 501) / 100
    power = np.array([np.sum(np.abs((spectra * np.exp(p * phases)).sum(0)) ** 2) for p in dips])
    peaks = signal.find_peaks(power)[0]
    return np.sort(dips[peaks[np.argsort(power[peaks])[-2:]]])[which]


def _spectra(before: Field, after: Field) -> tuple[np.ndarray, ...]:
    """The two power spectra, and their wavenumbers in cycles per sample."""
    taper = np.outer(*map(np.hanning, before.shape))
    given, filtered = (np.abs(np.fft.fft2(taper * each.values)) ** 2 for each in (before, after))
    return given, filtered, *np.meshgrid(*map(np.fft.fftfreq, before.shape), indexing="ij")


def gain_over_wavenumber(before: Field, after: Field) -> float:
    """The gain over |k| in radians per sample, at wavelengths of 10 to 20 samples."""
    given, filtered, ky, kx = _spectra(before, after)
    k = 2 * np.pi * np.hypot(kx, ky)
    ring = (k > np.pi / 10) & (k < np.pi / 5)
    return np.sqrt(filtered[ring].sum() / (k * k * given)[ring].sum())


def anisotropy(before: Field, after: Field) -> float:
    """The greatest gain over the least, among 12 directions, at wavelengths of 5 to 7 samples."""
    given, filtered, ky, kx = _spectra(before, after)
    ring = (np.hypot(kx, ky) > 1 / 7) & (np.hypot(kx, ky) < 1 / 5)
    sector = np.rint(np.arctan2(ky, kx)[ring] * 12 / np.pi).astype(int) % 12
    gain = np.sqrt(np.bincount(sector, filtered[ring]) / np.bincount(sector, given[ring]))
    return gain.max() / gain.min()


if __name__ == "__main__":
    script(planar_difference, peak_dip, gain_over_wavenumber, anisotropy)
