"""Convolution on a helix, as a linear function of the signal or of the filter."""

from typing import Literal

import numpy as np

from helicoid.arguments import Samples, Whole, checked, need_axes
from helicoid.arrays import Array, ShapeLike, as_floating, as_shape
from helicoid.helix.filter import HelixFilter
from helicoid.kernels.helix import convolve
from helicoid.operators.base import Operator
from helicoid.operators.elementary import Diagonal, Pad
from helicoid.operators.vectors import dot, inner

Boundary = Literal["helix", "internal", "zero", "transient"]


class HelixConvolution(Operator):
    """Convolution on a helix, where each row of the grid runs on into the next.

    ::

        d[i] = Σ a[k] m[i - lag[k]]

    Parameters
    ----------
    filter : HelixFilter
        The filter a.
    shape : int or tuple of int
        The shape of the grid. Its last axis is the fastest along the helix.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixConvolution, HelixFilter
    >>> HelixConvolution(HelixFilter.from_array([1, -1]), 4) @ np.array([1.0, 3.0, 6.0, 10.0])
    array([1., 2., 3., 4.])
    """

    @checked
    def __init__(self, filter: HelixFilter, shape: ShapeLike) -> None:
        super().__init__(shape, shape, is_complex=np.iscomplexobj(filter.coefficients))
        lags = filter.lags(shape)
        order = np.argsort(lags, kind="stable")
        self._lags, self._taps = lags[order], filter.coefficients[order]
        self._back_lags, self._back_taps = -self._lags[::-1], self._taps[::-1].conj()

    def forward(self, model: Array, out: Array) -> None:
        convolve(model.reshape(-1), self._lags, self.cast(self._taps, out.dtype), out.reshape(-1))

    def adjoint(self, data: Array, out: Array) -> None:
        taps = self.cast(self._back_taps, out.dtype, 1)
        convolve(data.reshape(-1), self._back_lags, taps, out.reshape(-1))


@checked
def convolution(filter: HelixFilter, shape: ShapeLike, boundary: Boundary = "helix") -> Operator:
    """Convolution with a choice of what happens at the edges.

    Parameters
    ----------
    filter : HelixFilter
        The filter.
    shape : int or tuple of int
        The shape of the grid. Its last axis is the fastest along the helix.
    boundary : str, optional
        "helix" wraps each row into the next, and is the one that division undoes. "internal" gives
        zero where the filter overhangs. "zero" takes the samples beyond the edges as zeros.
        "transient" does too, and its output grows to hold the overhang.

    Returns
    -------
    Operator
        From the grid to the filtered grid.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), sections 1.1.2 and 1.1.3.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixFilter, convolution
    >>> convolution(HelixFilter.from_array([1, -1]), 3, "transient") @ np.ones(3)
    array([ 1.,  0.,  0., -1.])
    """
    shape = as_shape(shape)
    if boundary == "helix":
        return HelixConvolution(filter, shape)
    if boundary == "internal":
        return Diagonal(filter.valid_outputs(np.ones(shape, bool))) @ HelixConvolution(
            filter, shape
        )
    if boundary not in ("zero", "transient"):
        raise ValueError(f"the boundary is helix, internal, zero or transient, not {boundary!r}")
    pad = Pad(shape, filter.overhang(shape))
    whole = HelixConvolution(filter, pad.data_shape) @ pad
    return whole if boundary == "transient" else pad.H @ whole


class FilterConvolution(Operator):
    """Helix convolution as a function of the filter, for a fixed signal.

    ::

        d[i] = Σ a[k] signal[i - lag[k]]

    The model is the coefficients a, in the order of `offsets`. The adjoint correlates its input
    with the signal.

    Parameters
    ----------
    signal : array_like
        The array that is filtered.
    offsets : array_like of int
        A row for each tap and a column for each axis, in samples.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 6.4.2.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import FilterConvolution
    >>> FilterConvolution([1.0, 3.0, 6.0], [0, 1]) @ np.array([1.0, -1.0])
    array([1., 2., 3.])
    """

    @checked
    def __init__(self, signal: Samples, offsets: Whole) -> None:
        need_axes(signal=(signal, "sample ..."), offsets=(offsets, "tap ..."))
        self.signal, places = as_floating(signal).copy(), np.asarray(offsets)
        super().__init__(len(places), self.signal.shape, is_complex=np.iscomplexobj(self.signal))
        numbered = HelixFilter(places, np.arange(len(places)))
        lags = numbered.lags(self.signal.shape)
        order = np.argsort(lags, kind="stable")
        self._lags, self._order = lags[order], numbered.coefficients[order].astype(np.int64)

    def forward(self, model: Array, out: Array) -> None:
        signal = self.cast(self.signal, out.dtype).reshape(-1)
        convolve(signal, self._lags, model[self._order], out.reshape(-1))

    def adjoint(self, data: Array, out: Array) -> None:
        signal, data = self.cast(self.signal, out.dtype).reshape(-1), data.reshape(-1)
        correlate = inner if np.iscomplexobj(out) else dot
        for k, lag in zip(self._order, self._lags, strict=True):
            count = max(signal.size - abs(lag), 0)
            out[k] = correlate(signal[max(-lag, 0) :][:count], data[max(lag, 0) :][:count])
