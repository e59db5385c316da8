"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage

from helicoid.io import Field
from helicoid.methods import running_median
from helicoid.programs import script


def order_reversals(before: Field, after: Field) -> float:
    """How many samples change sign, or change places with the next larger one."""
    ranked = after.values.ravel()[np.argsort(before.values, axis=None)]
    return np.sum(np.diff(ranked) < 0) + np.sum(np.sign(before.values) != np.sign(after.values))


def neighbour_correlation(values: Field) -> float:
    """The largest correlation between neighbours along any axis; 0 for white noise."""
    x = values.values - np.nanmean(values.values)
    pairs = (np.moveaxis(x, axis, 0) for axis in range(x.ndim))
    return max(abs(np.nanmean(each[1:] * each[:-1])) for each in pairs) / np.nanmean(x * x)


def spikes(image: Field, *, height: float) -> float:
    """How many cells stand so far from the median of the 5 by 5 around them."""
    local = ndimage.median_filter(np.nan_to_num(image.values), 5)
    return np.sum(np.abs(image.values - local) > height)


def stray(sections: Field) -> float:
    """The RMS distance of each row from its running median."""
    return np.sqrt(np.nanmean((sections.values - running_median(sections.values, 4)) ** 2))


def _short_waves(image: Field) -> tuple[np.ndarray, np.ndarray]:
    """The spectrum at wavelengths of 3 to 12 cells, within 5° of the axes and beyond 15°."""
    spectrum = np.fft.fft2(np.nan_to_num(image.values))
    ky, kx = np.abs(np.meshgrid(*map(np.fft.fftfreq, image.shape), indexing="ij"))
    ring = (np.hypot(kx, ky) > 1 / 12) & (np.hypot(kx, ky) < 1 / 3)
    angle = np.degrees(np.arctan2(np.minimum(kx, ky), np.maximum(kx, ky)))
    return spectrum[ring & (angle < 5)], spectrum[ring & (angle > 15)]


def track_pattern(image: Field) -> float:
    """The power of north-south and east-west stripes over that of oblique ones."""
    axial, oblique = _short_waves(image)
    return np.mean(np.abs(axial) ** 2) / np.mean(np.abs(oblique) ** 2)


def detail_kept(before: Field, after: Field) -> float:
    """The share of the oblique short waves, which tracks do not make, that is still there."""
    old, new = _short_waves(before)[1], _short_waves(after)[1]
    return np.vdot(old, new).real / np.vdot(old, old).real


if __name__ == "__main__":
    script(order_reversals, neighbour_correlation, spikes, stray, track_pattern, detail_kept)
