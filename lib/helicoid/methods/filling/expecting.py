"""From what a trial shows to what is to be expected, where traces are missing at even steps.

Withholding a live trace there makes a gap twice as wide as any real one. A dipping event meets a
gap half as wide as it would meet the trial's at half its frequency, while noise is lost in either
alike. So the trial is weighted toward lower frequencies, by a factor between those two cases.
"""

import numpy as np
from scipy import fft

from helicoid.arrays import Array, settle
from helicoid.operators.smoothing import TriangleSmoothing

LOWER = 1.6  # what the frequencies of the data are divided by
MOST = 10  # the most that the power of a frequency is raised by


def as_in_narrower_gaps(vectors: list[Array], length: int) -> list[Array]:
    """Filter traces of this length, laid end to end, so that the first has a lower spectrum."""
    if vectors[0].size % length or np.iscomplexobj(vectors[0]) or not vectors[0].any():
        return vectors
    spectra = [fft.rfft(each.astype(np.float64).reshape(-1, length)) for each in vectors]
    power = np.sum(spectra[0].real ** 2 + spectra[0].imag ** 2, axis=0)
    power = np.abs(TriangleSmoothing(power.size, 1 + length // 50) @ power) + 1e-9 * power.max()
    frequencies = np.arange(power.size)
    gains = np.minimum(np.interp(LOWER * frequencies, frequencies, power) / power, MOST)
    return [settle(fft.irfft(np.sqrt(gains) * each, length)).ravel() for each in spectra]


def gain_of_narrowing(data: Array) -> float:
    """What the squared error of straight lines in a section shrinks by, in gaps half as wide.

    It is taken to shrink as it does from four steps between live traces to two.
    """
    traces = data[~np.isnan(data).any(axis=-1)].astype(np.complex128)
    if data.ndim != 2 or len(traces) < 9 or not traces.any():
        return 1.0
    traces /= np.abs(traces.view(float)).max()
    errors = [
        traces[2:-2] - (traces[2 - n : -2 - n] + traces[2 + n :][: len(traces) - 4]) / 2
        for n in (1, 2)
    ]
    narrow, wide = (float(np.sum(each.real**2 + each.imag**2)) for each in errors)
    return min(max(narrow / (wide or 1), 0.25), 1.0)
