"""Band-pass filtering and resampling along one axis."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from helicoid.arguments import Finite, Gappy, checked
from helicoid.arrays import Array, as_floating, settle
from helicoid.methods.basic.splines import spline_at

ORDER = 3  # of each Butterworth pass


@checked
def bandpass(
    data: Gappy, low: float | None = None, high: float | None = None, *, axis: int = -1
) -> Array:
    """Keep a band of frequencies, with no change of phase.

    Each cut is a third-order Butterworth filter, run from rest forward and then backward, so it
    halves the amplitude at its frequency.

    Parameters
    ----------
    data : array_like
        The traces. One that is all NaN stays so; other gaps are refused.
    low : float, optional
        Cut below this frequency, in cycles per sample.
    high : float, optional
        Cut above this frequency, which is under 0.5.
    axis : int, optional
        The axis to act along.

    Returns
    -------
    ndarray
        The filtered traces, in single precision.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import bandpass
    >>> wave = np.cos(2 * np.pi * 0.1 * np.arange(200))
    >>> round(float(bandpass(wave, high=0.1)[100]), 3)
    0.5
    """
    cuts = {kind: cut for kind, cut in (("highpass", low), ("lowpass", high)) if cut is not None}
    if not cuts or not all(0 < cut < 0.5 for cut in cuts.values()):
        raise ValueError("give a low or a high cut, above 0 and below the Nyquist frequency")
    if low is not None and high is not None and low >= high:
        raise ValueError("the low cut must lie below the high cut")
    values = as_floating(data)
    bad = ~np.isfinite(values)
    if (bad.any(axis=axis) & ~np.isnan(values).all(axis=axis)).any():
        raise ValueError("a trace of the data has missing samples; fill them first")
    values = values.astype(np.result_type(values, np.float64))
    for kind, cut in cuts.items():
        sections = signal.butter(ORDER, 2 * cut, kind, output="sos")
        for _ in range(2):
            values = np.flip(signal.sosfilt(sections, values, axis), axis)
    return settle(values)


@checked
def resample(data: Finite, positions: ArrayLike, *, axis: int = -1) -> Array:
    """Read the natural cubic spline through the samples at other places.

    Parameters
    ----------
    data : array_like
        The samples, with none missing.
    positions : array_like
        In samples from the first. Past either end the outer cubic goes on, which is good for about
        one sample.
    axis : int, optional
        The axis to act along.

    Returns
    -------
    ndarray
        The values there, in single precision.

    Examples
    --------
    >>> from helicoid.methods import resample
    >>> resample([0.0, 2.0, 4.0], [0.5, 1.25])
    array([1. , 2.5], dtype=float32)
    """
    values = as_floating(data)
    if values.shape[axis] < 2 or not np.isfinite(values).all():
        raise ValueError("resampling needs two or more samples, and none missing or infinite")
    places = np.asarray(positions, np.float64)
    result = spline_at(places, np.arange(values.shape[axis]), np.moveaxis(values, axis, 0))
    own = range(places.ndim)  # the axes of the positions take the place of the resampled one
    return settle(np.moveaxis(result, own, [axis % values.ndim + each for each in own]))
