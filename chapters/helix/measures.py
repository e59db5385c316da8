"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage, signal

from helicoid.io import Field
from helicoid.programs import as_filter, script


def planar_difference(given: Field, filter: Field, result: Field) -> float:
    """The largest difference from true 2-D convolution."""
    corner = [-round(axis.origin) for axis in filter.axes]
    planar = signal.convolve2d(given.values, filter.values)[corner[0] :, corner[1] :]
    return np.abs(planar[: result.shape[0], : result.shape[1]] - result.values).max()


def peak_dip(filter: Field, *, which: int) -> float:
    """The lesser (0) or greater (1) of the two dips at which the inverse filter is strongest.

    Dips are in columns per row, and strength is the mean logarithm of the spectrum along one.
    """
    taps, dips = as_filter(filter), np.arange(-200, 201) / 50
    rows, columns = taps.offsets.T
    wavenumbers = np.pi * (np.arange(200) + 0.5) / 200
    delays = (columns - dips[:, None] * rows)[:, None] * wavenumbers[:, None]
    strength = -np.log(np.abs(np.sum(taps.coefficients * np.exp(1j * delays), -1))).mean(axis=1)
    peaks = signal.find_peaks(strength)[0]
    return np.sort(dips[peaks[np.argsort(strength[peaks])[-2:]]])[which]


def _spectra(before: Field, after: Field) -> tuple[np.ndarray, ...]:
    """The two power spectra, and their wavenumbers in cycles per sample."""
    taper = np.outer(*map(np.hanning, before.shape))
    given, filtered = (np.abs(np.fft.fft2(taper * each.values)) ** 2 for each in (before, after))
    return given, filtered, *np.meshgrid(*map(np.fft.fftfreq, before.shape), indexing="ij")


def gain_over_wavenumber(before: Field, after: Field, *, lead: float) -> float:
    """The gain over |k| in radians per sample, at wavelengths of 10 to 20 samples.

    The filter was divided by its `lead`ing tap.
    """
    given, filtered, ky, kx = _spectra(before, after)
    k = 2 * np.pi * np.hypot(kx, ky)
    ring = (k > np.pi / 10) & (k < np.pi / 5)
    return lead * np.sqrt(filtered[ring].sum() / (k * k * given)[ring].sum())


def anisotropy(before: Field, after: Field) -> float:
    """The greatest gain over the least, among 12 directions, at wavelengths of 5 to 7 samples."""
    given, filtered, ky, kx = _spectra(before, after)
    ring = (np.hypot(kx, ky) > 1 / 7) & (np.hypot(kx, ky) < 1 / 5)
    sector = np.rint(np.arctan2(ky, kx)[ring] * 12 / np.pi).astype(int) % 12
    gain = np.sqrt(np.bincount(sector, filtered[ring]) / np.bincount(sector, given[ring]))
    return gain.max() / gain.min()


def local_relief(image: Field, result: Field, *, radius: float) -> float:
    """The result's correlation with the image's height above its mean over `radius` samples."""
    relief = image.values - ndimage.gaussian_filter(image.values, radius)
    return np.corrcoef(relief.ravel(), result.values.ravel())[0, 1]


if __name__ == "__main__":
    script(planar_difference, peak_dip, gain_over_wavenumber, anisotropy, local_relief)
