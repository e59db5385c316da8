"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage, signal

from helicoid.io import Field
from helicoid.programs import script

RIM = 10  # samples at the edges, where the filter wraps around the helix


def inside(image: Field) -> np.ndarray:
    return image.values[RIM:-RIM, RIM:-RIM].astype(np.float64)


def rms(values: np.ndarray) -> float:
    return np.sqrt(np.mean(values**2))


def power(values: np.ndarray) -> np.ndarray:
    taper = np.outer(*(signal.windows.tukey(size, 0.5) for size in values.shape))
    return np.abs(np.fft.fft2(taper * (values - values.mean()))) ** 2


def wavenumbers(values: np.ndarray) -> tuple[np.ndarray, ...]:
    return np.meshgrid(*map(np.fft.fftfreq, values.shape), indexing="ij")


def colour(image: Field) -> float:
    """The largest autocorrelation within 4 samples of zero lag, as a share of that at zero lag."""
    values = inside(image) - inside(image).mean()
    lags = signal.correlate(values, values[4:-4, 4:-4], mode="valid")
    return np.abs(np.delete(lags, lags.size // 2)).max() / lags[4, 4]


def spectral_match(first: Field, second: Field) -> float:
    """The correlation between the logarithms of two smoothed power spectra."""
    smooth = (ndimage.uniform_filter(power(x.values), 7, mode="wrap") for x in (first, second))
    return np.corrcoef(*(np.log(each).ravel() for each in smooth))[0, 1]


def grain_angle(image: Field) -> float:
    """The direction of the grain in degrees, from the structure tensor."""
    down, across = np.gradient(inside(image))
    return np.degrees(np.angle(np.sum((down + 1j * across) ** 2)) / 2) % 180


def gain_at_turns(cloth: Field, error: Field) -> float:
    """The error within 2 columns of where the weave's dip changes sign, over that elsewhere."""
    down, across = np.gradient(inside(cloth).T)
    lean = np.sign(ndimage.uniform_filter1d((down * across).mean(axis=0), 5))
    turns = ndimage.binary_dilation(np.r_[False, np.diff(lean) != 0], iterations=2)
    return rms(inside(error)[turns]) / rms(inside(error)[~turns])


def gain_on_mortar(wall: Field, error: Field) -> float:
    """The error within a row of the dark joints between courses, over that elsewhere."""
    darkness = -inside(wall).mean(axis=0)
    joints = np.isin(np.arange(darkness.size), signal.find_peaks(darkness, distance=9)[0])
    mortar = ndimage.binary_dilation(joints)
    return rms(inside(error)[:, mortar]) / rms(inside(error)[:, ~mortar])


def weaker_dip(image: Field) -> float:
    """The share of slope energy that leans the rarer way, in the 24-pixel tile that has least."""
    shares = []
    tiles = np.lib.stride_tricks.sliding_window_view(inside(image), (24, 24))[::6, ::6]
    for tile in tiles.reshape(-1, 24, 24):
        down, across = wavenumbers(tile)
        lean = power(tile) * down * across
        shares.append(lean[lean > 0].sum() / np.abs(lean).sum())
    return min(min(shares), 1 - max(shares))


def skewness(image: Field) -> float:
    """The size of the third moment, in standard deviations cubed."""
    values = image.values.astype(np.float64) - image.values.mean()
    return abs(np.mean(values**3)) / rms(values) ** 3


def gain_on_ridges(land: Field, error: Field) -> float:
    """The median error where the land is half a deviation from its usual level, over the rest."""
    heights, size = inside(land), np.abs(inside(error))
    ridge = np.abs(heights - np.median(heights)) > heights.std() / 2
    return np.median(size[ridge]) / np.median(size[~ridge])


def projection(data: Field, error: Field) -> float:
    """The multiple of the error that fits the known data best."""
    known = ~np.isnan(inside(data))
    values, errors = inside(data)[known], inside(error)[known]
    return np.sum(values * errors) / np.sum(errors**2)


def dip_share(
    section: Field, *, low: float, high: float, outside: bool = False, absolute: bool = False
) -> float:
    """The share of the power, or the power itself, at slopes between or outside two bounds."""
    values = inside(section)
    across, frequency = wavenumbers(values)
    slope = -across / np.where(frequency == 0, 1e-9, frequency)
    chosen = ((low <= slope) & (slope <= high)) != outside  # in samples per trace
    spectrum = power(values)
    share = spectrum[chosen].sum() / spectrum.sum()
    return share * values.var() if absolute else share


def outward_ratio(shot: Field, *, steepest: float) -> float:
    """The power that comes later at greater offset, over that which comes earlier."""
    return dip_share(shot, low=0, high=steepest) / dip_share(shot, low=-steepest, high=0)


def hole_snr(truth: Field, gappy: Field, filled: Field, *, depth: int) -> float:
    """The signal-to-noise ratio in dB, within `depth` samples of the hole's edge."""
    distance = ndimage.distance_transform_edt(np.isnan(gappy.values))
    ring = (distance > 0) & (distance <= depth)
    return 20 * np.log10(rms(truth.values[ring]) / rms((filled.values - truth.values)[ring]))


def fading(gappy: Field, filled: Field) -> float:
    """The fill's strength in the inner half of the hole's depth, over that in the outer half."""
    distance = ndimage.distance_transform_edt(np.isnan(gappy.values))
    inner = distance > distance.max() / 2
    return rms(filled.values[inner]) / rms(filled.values[(distance > 0) & ~inner])


def roughness(gappy: Field, filled: Field) -> float:
    """The size of the differences between neighbours in the gaps, over that on the data."""
    steps, gaps = np.diff(filled.values), np.isnan(gappy.values)
    return rms(steps[gaps[:, 1:] & gaps[:, :-1]]) / rms(steps[~gaps[:, 1:] & ~gaps[:, :-1]])


def output_power(curve: Field, filter: Field) -> float:
    """The energy of the filtered curve, with zeros in its gaps and beyond its ends."""
    return np.sum(np.convolve(np.nan_to_num(curve.values), filter.values) ** 2)


def wavelength(curve: Field, *, start: int, stop: int) -> float:
    """The typical wavelength of a part, in samples. It is exact for an endless sinusoid."""
    part = curve.values[start:stop].astype(np.float64)
    return np.pi / np.arctan2(rms(np.diff(part)), rms(part[1:] + part[:-1]))


if __name__ == "__main__":
    script(
        colour,
        spectral_match,
        grain_angle,
        gain_at_turns,
        gain_on_mortar,
        weaker_dip,
        skewness,
        gain_on_ridges,
        projection,
        dip_share,
        outward_ratio,
        hole_snr,
        fading,
        roughness,
        output_power,
        wavelength,
    )
