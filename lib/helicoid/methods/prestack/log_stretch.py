"""The change of time t to σ = ln t, under which continuation is the same at all times."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from helicoid.arguments import Count, Finite, Gappy, checked, need_axes
from helicoid.arrays import Array, as_floating, settle
from helicoid.methods.basic.splines import spline_at
from helicoid.methods.prestack.spectra import settled_spectrum

DEGREE = 5  # of the splines that resample


class LogStretch:
    """Resample traces from time t to σ = ln t.

    In σ, offset continuation is the same at all times. The step in σ keeps the sampling of the last
    time, so nothing is aliased.

    Parameters
    ----------
    times : array_like
        The time of each sample, evenly spaced.
    start : float, optional
        The earliest time to keep, as time zero has no logarithm. By default it is a tenth of the
        last time.
    samples : int, optional
        Span the trace with exactly so many samples, by natural cubic splines and with no padding of
        the Fourier transform, as in Fomel's programs. Late times may then be aliased.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing reflection seismic data with offset continuation".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import LogStretch
    >>> clock = LogStretch(np.arange(1.0, 41.0))
    >>> back = clock.unstretch(clock.stretch(np.arange(1.0, 41.0)))
    >>> back[10:13].round(3)
    array([11., 12., 13.], dtype=float32)
    """

    @checked
    def __init__(
        self, times: Finite, start: float | None = None, *, samples: Count | None = None
    ) -> None:
        need_axes(times=(times, "time"))
        self.times = np.array(times, float)
        if self.times.size <= DEGREE or self.times[1] <= self.times[0]:
            raise ValueError(f"log stretch needs more than {DEGREE} samples, in rising time")
        last = float(self.times[-1])
        self.start = max(last / 10 if start is None else start, float(self.times[0]))
        self.step = float(self.times[1] - self.times[0]) / last if last else 0.0
        if not 0 < self.start < last * (1 - DEGREE * self.step):
            raise ValueError(f"log stretch must start after time 0 and well before {last:g}")
        span, self._natural = math.log(last / self.start), samples is not None
        if samples is not None:
            if samples <= DEGREE:
                raise ValueError(f"log stretch needs more than {DEGREE} samples, not {samples}")
            self.step = span / (samples - 1)
        self.logs = self.step * np.arange(samples or math.ceil(span / self.step) + 1)
        """σ = ln(t / start) at each stretched sample."""
        self._length = samples or fft.next_fast_len(self.logs.size * 5 // 4, real=True)
        self.frequencies = 2 * np.pi * fft.rfftfreq(self._length, self.step)
        """Ω of each slice, in radians. The filters are singular at 0, so the first is raised."""
        self.frequencies[0] = self.frequencies[1] / 4

    @checked
    def stretch(self, data: Gappy) -> Array:
        """Traces in σ. A trace that holds NaN becomes all NaN.

        Parameters
        ----------
        data : array_like
            Traces, with time last.

        Returns
        -------
        ndarray
            With σ last.
        """
        return _resample(data, self.times, self.start * np.exp(self.logs), self._natural)

    @checked
    def unstretch(self, data: Gappy) -> Array:
        """Traces in time again, with zeros before `start`.

        Parameters
        ----------
        data : array_like
            Traces, with σ last.

        Returns
        -------
        ndarray
            With time last.
        """
        logs = np.log(np.maximum(self.times, self.start) / self.start)
        return _resample(data, self.logs, logs, self._natural) * (self.times >= self.start)

    @checked
    def slices(self, data: Gappy) -> Array:
        """The Fourier transform over σ, with frequency as the first axis.

        Parameters
        ----------
        data : array_like
            Traces, with time last.

        Returns
        -------
        ndarray
            A complex slice for each of the `frequencies`.
        """
        spectra = settled_spectrum(self.stretch(data), self._length)
        return np.ascontiguousarray(np.moveaxis(spectra, -1, 0))

    @checked
    def traces(self, slices: Array) -> Array:
        """The inverse of `slices`.

        Parameters
        ----------
        slices : ndarray
            Complex slices, with frequency first.

        Returns
        -------
        ndarray
            Traces, with time last.
        """
        need_axes(slices=(slices, "frequency ..."), frequencies=(self.frequencies, "frequency"))
        stretched = fft.irfft(np.moveaxis(slices, 0, -1).astype(complex), self._length)
        return self.unstretch(stretched[..., : self.logs.size])


def _resample(data: ArrayLike, given: Array, wanted: Array, natural: bool) -> Array:
    values = as_floating(data)
    if values.shape[-1:] != given.shape or np.iscomplexobj(values) or np.isinf(values).any():
        raise ValueError(
            f"the data must be finite real traces of {given.size} samples, "
            f"not {values.dtype} {values.shape}"
        )
    whole = ~np.isnan(values).any(axis=-1)
    result = np.full((*values.shape[:-1], wanted.size), np.nan)
    if whole.any():
        places = np.minimum(wanted, given[-1])
        result[whole] = spline_at(places, given, values[whole].T, None if natural else DEGREE).T
    return settle(result)
