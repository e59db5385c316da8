"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import signal, stats

from helicoid.io import Field
from helicoid.programs import script


def convolution_error(given: Field, filter: Field, result: Field) -> float:
    """The largest difference from NumPy's convolution."""
    return np.abs(np.convolve(given.values, filter.values) - result.values).max()


def gain(before: Field, after: Field, *, low: float, high: float) -> float:
    """The ratio of amplitudes in a band of the last axis, given in cycles per sample."""
    frequencies, powers = signal.periodogram(
        np.stack([before.values, after.values]), window="hann", detrend=False
    )
    given, kept = powers[..., (frequencies >= low) & (frequencies <= high)].sum(axis=(1, 2))
    return np.sqrt(kept / given)


def binning_error(points: Field, binned: Field) -> float:
    """The largest difference from SciPy's binned means; infinite if other bins are empty."""
    rows, columns = binned.positions(points.values).T
    edges = [np.arange(size + 1) - 0.5 for size in binned.shape]
    heights = points.values[:, 2].astype(np.float64)
    means = stats.binned_statistic_2d(rows, columns, heights, bins=edges).statistic
    same_bins = np.array_equal(np.isnan(means), np.isnan(binned.values))
    return np.nanmax(np.abs(means - binned.values)) if same_bins else np.inf


if __name__ == "__main__":
    script(convolution_error, gain, binning_error)
