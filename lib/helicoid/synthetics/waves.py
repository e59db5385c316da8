"""Band-limited events and plane waves. Time is the last axis, and everything is in samples."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, checked
from helicoid.arrays import Array, ShapeLike, as_shape, single
from helicoid.operators.smoothing import RunningTriangle
from helicoid.synthetics.draws import congruential_draws


@checked
def ricker(times: ArrayLike, frequency: float) -> Array:
    """The Ricker wavelet.

    ::

        (1 - 2 a) exp(-a),  with a = (π frequency t)²

    Parameters
    ----------
    times : array_like
        t, from the centre of the wavelet.
    frequency : float
        The peak frequency, in cycles per unit of t.

    Returns
    -------
    ndarray
        The wavelet, in single precision.

    Examples
    --------
    >>> from helicoid.synthetics import ricker
    >>> ricker([-4, 0, 4], 0.1).round(2)
    array([-0.44,  1.  , -0.44], dtype=float32)
    """
    phase = np.square(np.pi * frequency * np.asarray(times, np.float64))
    # The far tail is cut to zero, because denormal numbers slow down all later arithmetic.
    return single(np.where(phase < 30, (1 - 2 * phase) * np.exp(-np.minimum(phase, 30)), 0))


@checked
def event(arrivals: ArrayLike, samples: Count, frequency: float) -> Array:
    """Traces that each hold one Ricker wavelet, at its time in `arrivals`.

    Parameters
    ----------
    arrivals : array_like
        The time on each trace, in samples. It may be fractional.
    samples : int
        The number of time samples.
    frequency : float
        The peak frequency of the wavelet, in cycles per sample.

    Returns
    -------
    ndarray
        The shape of `arrivals`, with an axis of time added.

    Examples
    --------
    >>> from helicoid.synthetics import event
    >>> event([10, 12, 14], 30, 0.1).argmax(axis=1)
    array([10, 12, 14])
    """
    return ricker(np.arange(samples) - np.asarray(arrivals, np.float64)[..., None], frequency)


@checked
def plane_wave(shape: ShapeLike, slopes: Sequence[float], frequency: float, seed: Count) -> Array:
    """Band-limited noise of unit power, delayed by `slopes` samples per trace along each axis.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the result, with time last.
    slopes : sequence of float
        One for each axis but time, in samples per trace.
    frequency : float
        The peak frequency of the wavelet, in cycles per sample.
    seed : int
        The seed of the random numbers.

    Returns
    -------
    ndarray
        The wave, in single precision.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.synthetics import plane_wave
    >>> wave = plane_wave((2, 50), [3], 0.1, seed=0)
    >>> np.allclose(wave[1, 3:], wave[0, :-3])
    True
    """
    *traces, samples = as_shape(shape)
    if len(slopes) != len(traces):
        raise ValueError(f"a plane wave of shape {(*traces, samples)} needs {len(traces)} slopes")
    delays = np.zeros(traces)
    for slope, index in zip(slopes, np.indices(traces), strict=True):
        delays += slope * index
    whole, fraction = np.divmod(delays.max() - delays, 1.0)
    half = int(2 / frequency) + 1
    spikes = np.random.default_rng(seed).standard_normal(samples + int(whole.max()) + 2 * half + 1)
    starts, wave = whole.astype(np.int64)[..., None] + np.arange(samples), np.zeros((*traces, 1))
    for lag in range(2 * half + 1):
        wave = wave + spikes[starts + lag] * ricker(fraction + half - lag, frequency)[..., None]
    return single(wave / np.sqrt(np.mean(wave * wave)))


@checked
def crossing_waves(
    shape: ShapeLike, *, radii: tuple[int, int] = (4, 4), power: int = 3, length: int = 3
) -> tuple[Array, Array]:
    """Claerbout's two plane waves [x, time], with slopes of -1 and 2 samples per trace.

    Each waveform is uniform noise, raised to a power and then smoothed.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the result, with time last.
    radii : (int, int), optional
        The smoothing radius of each wave, in samples.
    power : int, optional
        An odd number. A higher one makes the waves more spiky.
    length : int, optional
        Each waveform is drawn so many times as long as a trace, and read from near its middle.

    Returns
    -------
    tuple of ndarray
        The two waves.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.synthetics import crossing_waves
    >>> rising, falling = crossing_waves((4, 40))
    >>> np.allclose(falling[1, 2:], falling[0, :-2])
    True
    """
    sizes = as_shape(shape)
    if len(sizes) != 2:
        raise ValueError(f"the crossing waves have 2 axes, time last, not shape {sizes}")
    if power < 1 or power % 2 == 0:
        raise ValueError(f"the power must be odd and positive, not {power}")
    nx, nt = sizes
    if length < (least := 2 * -(-2 * (nx - 1) // nt) + 1):
        raise ValueError(f"waves across {nx} traces of {nt} samples need a length of {least}")
    draws = congruential_draws(2 * length * nt, 1993) - 0.5
    spiky = np.multiply.reduce([draws] * power)
    first, second = (RunningTriangle(length * nt, radii[n]) @ spiky[n::2] for n in (0, 1))
    x, t = np.ogrid[:nx, nt * (length // 2) : nt * (length // 2 + 1)]
    return single(first[t + x]), single(second[t - 2 * x])
