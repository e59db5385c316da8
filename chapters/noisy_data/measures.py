"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage

from helicoid.io import Field
from helicoid.methods import running_median, track_derivative, track_numbers
from helicoid.operators import Interpolation
from helicoid.programs import script


def order_reversals(before: Field, after: Field) -> float:
    """How many samples change sign, or change places with the next larger one."""
    ranked = after.values.ravel()[np.argsort(before.values, axis=None)]
    return np.sum(np.diff(ranked) < 0) + np.sum(np.sign(before.values) != np.sign(after.values))


def neighbour_correlation(values: Field, *, column: int | None = None, times: float = 1) -> float:
    """The largest correlation between neighbours along any axis, or down a table's column."""
    x = values.values if column is None else values.values[:, column]
    x = x - np.nanmean(x)
    pairs = (np.moveaxis(x, axis, 0) for axis in range(x.ndim))
    largest = max(abs(np.nanmean(each[1:] * each[:-1])) for each in pairs)
    return times * largest / np.nanmean(x * x)


def _at_readings(image: Field, points: Field) -> np.ndarray:
    """The map at each reading, or NaN if that lies outside."""
    sampling = Interpolation(image.positions(points.values), image.shape)
    return np.where(sampling.inside, sampling @ np.nan_to_num(image.values), np.nan)


def overshoot(image: Field, points: Field) -> float:
    """How far the map goes beyond the range of the readings, at the worse end."""
    values = points.values[:, 2]
    above = np.nanmax(image.values) - np.nanmax(values)
    below = np.nanmin(values) - np.nanmin(image.values)
    return max(above, below)


def median_misfit(image: Field, points: Field) -> float:
    """The median distance of the readings from the map."""
    return np.nanmedian(np.abs(_at_readings(image, points) - points.values[:, 2]))


def step_error(image: Field, points: Field) -> float:
    """The share of the energy of the steps along the tracks that the map does not explain."""
    values = points.values[:, 2].astype(np.float64)
    residual = _at_readings(image, points) - values
    derivative = track_derivative(points.values[:, :2], ~np.isnan(residual))
    left, given = (derivative @ np.nan_to_num(each) for each in (residual, values))
    return np.sum(left**2) / np.sum(given**2)


def level_share(points: Field) -> float:
    """The share of the energy that lies in the mean of each track."""
    known = ~np.isnan(points.values[:, 2])
    track, values = track_numbers(points.values[:, :2])[known], points.values[known, 2]
    means = np.bincount(track, values) / np.maximum(np.bincount(track), 1)
    return np.sum(means[track] ** 2) / np.sum(values**2)


def diagonal_grain(image: Field, *, first_row: int) -> float:
    """The correlation of neighbours to the north-east, less that to the north-west."""
    x = image.values[first_row:] - np.nanmean(image.values[first_row:])
    east = np.nanmean(x[1:, 1:] * x[:-1, :-1])
    west = np.nanmean(x[1:, :-1] * x[:-1, 1:])
    return (east - west) / np.nanmean(x * x)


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


def track_pattern(image: Field, *, times: float = 1) -> float:
    """The power of north-south and east-west stripes over that of oblique ones."""
    axial, oblique = _short_waves(image)
    return times * np.mean(np.abs(axial) ** 2) / np.mean(np.abs(oblique) ** 2)


def detail_kept(before: Field, after: Field) -> float:
    """The share of the oblique short waves, which tracks do not make, that is still there."""
    old, new = _short_waves(before)[1], _short_waves(after)[1]
    return np.vdot(old, new).real / np.vdot(old, old).real


if __name__ == "__main__":
    script(
        order_reversals,
        neighbour_correlation,
        overshoot,
        median_misfit,
        step_error,
        level_share,
        diagonal_grain,
        spikes,
        stray,
        track_pattern,
        detail_kept,
    )
