"""Spectral factoring: the minimum-phase filter that has a given autocorrelation."""

import math

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Count, Finite, Whole, checked
from helicoid.arrays import Array, Shape, settle
from helicoid.helix.convolving import HelixConvolution
from helicoid.helix.division import HelixDivision
from helicoid.helix.filter import HelixFilter, causal_offsets

WORK = {1: 4096, 2: 128, 3: 32}  # the least size of the grid used for factoring, on each axis


@checked
def wilson_burg(
    autocorrelation: HelixFilter,
    offsets: Whole | None = None,
    *,
    iterations: Count = 50,
    damping: float = 0.0,
    start: HelixFilter | None = None,
) -> HelixFilter:
    """Find the minimum-phase filter with a given autocorrelation, by Newton's method.

    With S the autocorrelation and A the present filter, scaled to start with 1, each step is::

        c = S / (A Ā),   A ← A [c / c₀]₊

    The brackets keep the causal part. The gain of the result is √c₀.

    Parameters
    ----------
    autocorrelation : HelixFilter
        Real, symmetric about zero lag, and with a spectrum that is never negative.
    offsets : array_like of int, optional
        The taps to keep throughout. By default they are the causal half of the autocorrelation's
        box.
    iterations : int, optional
        The most steps to take. It stops early once A no longer changes.
    damping : float, optional
        The share to add to zero lag of the autocorrelation. A spectrum that touches zero needs
        some.
    start : HelixFilter, optional
        A first guess, which must be minimum phase.

    Returns
    -------
    HelixFilter
        The factor.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Wilson-Burg spectral factorization".

    Examples
    --------
    >>> from helicoid.helix import HelixFilter, wilson_burg
    >>> wilson_burg(HelixFilter([-1, 0, 1], [2, 5, 2])).coefficients.round(4)
    array([2., 1.])
    """
    factor, shape, spectrum = _prepare(autocorrelation, offsets, damping)
    lags, middle = factor.lags(shape), spectrum.size // 2
    if start is not None:
        guess = dict(zip(start.lags(shape), start.coefficients, strict=True))
        factor.coefficients[:] = [guess.get(lag, 0.0) / start.coefficients[0] for lag in lags]
    power = 1.0
    for _ in range(iterations):
        division = HelixDivision(factor, shape, check=False)
        ratio = division.H @ (division @ spectrum)
        power = ratio[middle]
        if not (np.isfinite(ratio).all() and power > 0):
            raise ValueError(
                "factoring diverged: the spectrum is not positive, or the factor has too few "
                "taps; add damping or taps"
            )
        causal = ratio[middle : middle + lags.max() + 1] / power
        on_line = HelixFilter(lags, factor.coefficients)
        updated = (HelixConvolution(on_line, causal.shape) @ causal)[lags]
        change, factor.coefficients = np.abs(updated - factor.coefficients).max(), updated
        if change < 1e-12:
            break
    return HelixFilter(factor.offsets, math.sqrt(power) * factor.coefficients)


@checked
def kolmogoroff(
    autocorrelation: HelixFilter, offsets: Whole | None = None, *, damping: float = 0.0
) -> HelixFilter:
    """Find the minimum-phase filter with a given autocorrelation, in the Fourier domain.

    With S the spectrum, and brackets that keep the positive lags and half of zero lag::

        A = exp [ln S]₊

    Parameters
    ----------
    autocorrelation : HelixFilter
        Real, symmetric about zero lag, and with a spectrum that is never negative.
    offsets : array_like of int, optional
        The taps to keep. By default they are the causal half of the autocorrelation's box. Cutting
        a factor short can make it unstable.
    damping : float, optional
        The share to add to zero lag of the autocorrelation. A spectrum that touches zero needs
        some.

    Returns
    -------
    HelixFilter
        The factor, rounded to single precision.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.3.4.

    Examples
    --------
    >>> from helicoid.helix import HelixFilter, kolmogoroff
    >>> kolmogoroff(HelixFilter([-1, 0, 1], [2, 5, 2])).coefficients.round(4)
    array([2., 1.])
    """
    factor, shape, line = _prepare(autocorrelation, offsets, damping)
    # Frequencies half a step off the usual ones miss a zero of the spectrum at 0 or Nyquist.
    lag = np.fft.fftfreq(line.size, 1 / line.size)
    twist = np.exp(-1j * np.pi * lag / line.size)
    power = np.fft.fft(np.fft.ifftshift(line) * twist).real
    if power.min() < -1e-6 * power.max():
        raise ValueError("this is no autocorrelation: its spectrum is negative; add damping")
    wavelet = (_causal_root(power) / twist).real
    return HelixFilter(factor.offsets, settle(wavelet[factor.lags(shape)]))


@checked
def minimum_phase(power: Finite) -> Array:
    """Find the causal signal with a causal inverse that has a given power spectrum.

    Parameters
    ----------
    power : array_like
        The power at every frequency of a real 1-D signal, in the order of `numpy.fft.fft`. The
        signal may be the helix of a grid.

    Returns
    -------
    ndarray
        The signal, in single precision.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.3.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import minimum_phase
    >>> minimum_phase(abs(np.fft.fft([1, 2], 64)) ** 2)[:2].round(3)
    array([2., 1.], dtype=float32)
    """
    spectrum = np.asarray(power, np.float64)
    if spectrum.ndim != 1 or not (spectrum.min() >= 0 and 0 < spectrum.max() < np.inf):
        raise ValueError("a power spectrum is 1-D, finite, never negative and not all zero")
    return settle(_causal_root(spectrum).real)


def _causal_root(power: Array) -> Array:
    """The logarithm of a minimum-phase filter is causal, so keep that half of log(power)."""
    cepstrum = np.fft.ifft(np.log(np.maximum(power, 1e-15 * power.max())))
    cepstrum[0] /= 2
    if power.size % 2 == 0:
        cepstrum[power.size // 2] /= 2
    cepstrum[power.size // 2 + 1 :] = 0
    return np.fft.ifft(np.exp(np.fft.fft(cepstrum)))


def _prepare(
    autocorrelation: HelixFilter, offsets: ArrayLike | None, damping: float
) -> tuple[HelixFilter, Shape, Array]:
    """A unit filter on the wanted taps, a roomy grid, and the autocorrelation in its middle."""
    values, places = autocorrelation.coefficients, autocorrelation.offsets
    if np.iscomplexobj(values):
        raise ValueError("only real autocorrelations can be factored")
    mirrored = np.array_equal(places, -places[::-1])
    if not mirrored or np.abs(values - values[::-1]).max() > 1e-5 * np.abs(values).max():
        raise ValueError("this is no autocorrelation: it is not symmetric about zero lag")
    if len(values) % 2 == 0 or values[len(values) // 2] <= 0:
        raise ValueError("this is no autocorrelation: it is not positive at zero lag")
    half = autocorrelation.reach[1]
    if offsets is None:
        offsets = causal_offsets(2 * half + 1, half.tolist())
    factor = HelixFilter(offsets, np.zeros(len(np.asarray(offsets))))
    if factor.ndim != autocorrelation.ndim or factor.offsets[0].any():
        raise ValueError("the factor needs the autocorrelation's axes, and zero lag as first tap")
    factor.coefficients[0] = 1
    reach = np.maximum(half, np.maximum(*factor.reach))
    least = WORK.get(int(np.count_nonzero(reach)), 12)
    shape = tuple(max(least, 4 * int(size)) if size else 1 for size in reach)
    shape = (2 * shape[0], *shape[1:])
    line = np.zeros(math.prod(shape))
    line[line.size // 2 + autocorrelation.lags(shape)] = values
    line[line.size // 2] *= 1 + damping
    return factor, shape, line
