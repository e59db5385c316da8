"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import signal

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


def peak_shift(model: Field, image: Field) -> float:
    """The greatest distance, in samples, from a peak of the model to its match in the image."""
    sizes = np.abs(image.values)
    true, found = signal.find_peaks(np.abs(model.values), 1e-3)[0], signal.find_peaks(sizes)[0]
    return np.abs(np.sort(found[np.argsort(sizes[found])[-len(true) :]]) - true).max()


if __name__ == "__main__":
    script(convolution_error, gain, peak_shift)
