"""Offset and shot continuation at one frequency (Fomel, Three-dimensional seismic data
regularization).

After moveout correction and log stretch, reflections at constant velocity obey
h (P_yy - P_hh) = iΩ P_h, in midpoint y and half-offset h. Lengths are in midpoint samples. Ω has
the sign of NumPy's FFT, which is opposite to that in the filters of the thesis.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Finite, checked, need_broadcast
from helicoid.arrays import Array, ShapeLike, as_shape, single
from helicoid.kernels.continuation import compare_offsets, spread_offsets
from helicoid.operators.base import Operator


@checked
def offset_filters(frequency: ArrayLike, start: ArrayLike, end: ArrayLike) -> tuple[Array, Array]:
    """The two three-point filters that continue a frequency slice from one offset to another.

    Each filter is (g, 1 - 2g, g) along midpoint, and::

        G2 P(end) = G1 P(start)

    These are equations 1.39 and 1.40 of the chapter cited below. The three arguments are broadcast
    together.

    Parameters
    ----------
    frequency : array_like
        Ω, the frequency after log stretch, in radians. It cannot be 0.
    start : array_like
        The half-offset to start from, in midpoint samples.
    end : array_like
        The half-offset to reach.

    Returns
    -------
    tuple of ndarray
        The complex side taps g of G1 and of G2.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing reflection seismic data with offset continuation".

    Examples
    --------
    >>> from helicoid.operators import offset_filters
    >>> first, second = offset_filters(10.0, 2.0, 2.0)
    >>> bool(first == second)  # the same offset, so nothing changes
    True
    """
    need_broadcast(frequency=frequency, start=start, end=end)
    omega, first, last = -np.asarray(frequency, float), np.square(start), np.square(end)
    scale = 3 / (omega * omega * (3 + 1j * omega))
    c1, c2 = scale * (omega * omega + 9 - 4j * omega), scale * (omega * omega - 27 - 8j * omega)
    return (1 - c1 * last + c2 * first) / 12, (1 - c1 * first + c2 * last) / 12


@checked
def asymptotic_response(frequency: ArrayLike, wavenumber: ArrayLike, half_offset: float) -> Array:
    """The change of a plane wave from zero offset to another, at high frequency.

    This is the WKB solution, equation 1.37 of the chapter cited below.

    Parameters
    ----------
    frequency : array_like
        Ω, the frequency after log stretch, in radians.
    wavenumber : array_like
        In radians per midpoint sample.
    half_offset : float
        h, in midpoint samples.

    Returns
    -------
    ndarray
        The complex ratio P(h) / P(0).

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing reflection seismic data with offset continuation".

    Examples
    --------
    >>> from helicoid.operators import asymptotic_response
    >>> complex(asymptotic_response(10.0, 0.0, 5.0))  # a flat event does not change
    (1+0j)
    """
    need_broadcast(frequency=frequency, wavenumber=wavenumber, half_offset=half_offset)
    omega = np.asarray(frequency, float)
    root = np.sqrt(1 + np.square(2 * half_offset * np.asarray(wavenumber) / omega))
    phase = omega / 2 * (root - 1 - np.log((1 + root) / 2))
    return np.asarray(np.sqrt((1 + root) / (2 * root)) * np.exp(1j * phase))


def shot_filter(frequency: float, half_offsets: ArrayLike) -> Array:
    """The taps of S on half-offsets h - 1, h and h + 1, a row of unit length for each h.

    With S' the conjugate taps in reverse, S' P(s + 1) = S P(s). This is equation 1.46 times the
    real number 12 Ω h, which cancels, and lets the filter pass through zero offset.
    """
    omega, h = -frequency, np.asarray(half_offsets, float)
    taps = np.stack(
        [
            -omega * h - 6j * h * h,
            8 * omega * h - 1j * (omega * omega + 12 * h * h),
            5 * omega * h + 1j * (omega * omega + 18 * h * h),
        ],
        axis=-1,
    )
    return np.asarray(taps / np.sqrt(np.sum(np.abs(taps) ** 2, axis=-1, keepdims=True)))


class OffsetContinuation(Operator):
    """The misfit of the offset-continuation equation, on one frequency slice.

    It vanishes on reflections at constant velocity, after moveout correction and log stretch. With
    G1 and G2 from `offset_filters`::

        d = G1 m(h) - G2 m(next h)

    The last half-offset and the two outer midpoints have no equation.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    half_offsets : array_like
        The value at each sample of the half-offset axis, in midpoint samples.
    frequency : float
        Ω, the frequency after log stretch, in radians. It cannot be 0.
    axes : (int, int), optional
        The axes of half-offset and of midpoint.
    balanced : bool, optional
        Scale each equation to unit length. Its size otherwise grows as h² / Ω.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Regularizing reflection seismic data with offset continuation".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import OffsetContinuation
    >>> operator = OffsetContinuation((3, 8), [0.0, 1.0, 2.0], 10.0)
    >>> operator.data_shape
    (2, 6)
    >>> bool(abs(operator @ np.ones((3, 8))).max() < 1e-6)  # a flat event
    True
    """

    @checked
    def __init__(
        self,
        shape: ShapeLike,
        half_offsets: Finite,
        frequency: float,
        axes: tuple[int, int] = (0, 1),
        *,
        balanced: bool = True,
    ) -> None:
        sizes, offsets, (h, y) = list(as_shape(shape)), np.asarray(half_offsets, float), axes
        if not 0 <= h < y < len(sizes) or offsets.shape != (sizes[h],):
            raise ValueError(f"{offsets.size} half-offsets do not fit axes {axes} of {shape}")
        if sizes[h] < 2 or sizes[y] < 3 or not frequency:
            raise ValueError(
                "continuation needs 2 offsets, 3 midpoints and a frequency that is not 0"
            )
        self._outer = math.prod(sizes[:h]), -1, math.prod(sizes[h + 1 : y])
        self._stride, self._row = math.prod(sizes[y + 1 :]), math.prod(sizes[y:])
        sizes[h], sizes[y] = sizes[h] - 1, sizes[y] - 2
        super().__init__(shape, sizes, is_complex=True)
        near, far = offset_filters(frequency, offsets[:-1], offsets[1:])
        taps = np.stack([near, 1 - 2 * near, -far, 2 * far - 1], axis=1)
        length = np.sqrt(np.sum(np.abs(taps) ** 2 * [2, 1, 2, 1], axis=1, keepdims=True))
        self._taps = single(taps / length if balanced else taps)
        self._conjugate = self._taps.conj()

    def forward(self, model: Array, out: Array) -> None:
        rows, short = self._views(model, out)
        compare_offsets(rows, self.cast(self._taps, out.dtype), self._stride, short)

    def adjoint(self, data: Array, out: Array) -> None:
        rows, short = self._views(out, data)
        padded = self.scratch((self._row + 2 * self._stride,), out)
        spread_offsets(short, self.cast(self._conjugate, out.dtype, 1), self._stride, padded, rows)

    def _views(self, model: Array, data: Array) -> tuple[Array, Array]:
        inner = self._row - 2 * self._stride
        return model.reshape(*self._outer, self._row), data.reshape(*self._outer, inner)
