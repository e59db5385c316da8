"""Plane-wave destructors, after Fomel, "Three-dimensional seismic data regularization".

Time is the last axis. A slope is the delay, in samples, from one trace to the next.
"""

import math
from functools import cache

import numpy as np

from helicoid.arguments import Finite, checked, need_axes
from helicoid.arrays import Array, Mask, as_floating
from helicoid.kernels.destruction import (
    destroy,
    destroy_adjoint,
    destroy_long,
    destroy_long_adjoint,
    long_taps,
)
from helicoid.operators.base import Operator

SHORT, LONGEST = 5, 25  # points


def _check_points(points: int) -> None:
    if points not in range(3, LONGEST + 1, 2):
        raise ValueError(
            f"a plane-wave filter has 3 or 5 points, or an odd number up to {LONGEST}; not {points}"
        )


def _stored_taps(slopes: Array, points: int, derivative: bool) -> Array:
    """B at every sample of [trace, time], as [trace, tap, time]."""
    n, taps = points - 1, np.empty((len(slopes), points, slopes.shape[1]), slopes.dtype)
    weights = np.array([math.comb(n, k) / math.perm(2 * n, n) for k in range(points)])
    long_taps(slopes, weights, derivative, taps)
    return taps


@cache
def _polynomials(points: int) -> Array:
    """Each tap of B as a quartic in the slope, highest power first (equations 1.16 and 1.17)."""
    n, table = points - 1, np.zeros((points, 5))
    for k, row in enumerate(table):
        row[-1] = (-1) ** (n - k) * math.comb(n, k)
        for root in [*range(k + 1, n + 1), *range(-n, k - n)]:
            row[:] = np.roll(row, -1) - root * row
    return np.asarray(table / math.perm(2 * n, n))


@checked
def shift_taps(slope: float, points: int = 5) -> Array:
    """The centred filter B, for which B(Z) / B(1/Z) is an all-pass delay of `slope` samples.

    Parameters
    ----------
    slope : float
        The delay, in samples.
    points : int, optional
        The length of the filter: an odd number from 3 up.

    Returns
    -------
    ndarray
        The taps of B. They sum to 1.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "High-order plane-wave destructors".

    Examples
    --------
    >>> from helicoid.operators import shift_taps
    >>> shift_taps(0.0, points=3).round(3)
    array([0.167, 0.667, 0.167])
    """
    _check_points(points)
    if points > SHORT:
        return _stored_taps(np.full((1, 1), slope, float), points, False).ravel()
    return np.array([np.polyval(row, slope) for row in _polynomials(points)])


class PlaneWaveDestructor(Operator):
    """A filter that gives zero on a plane wave of the local slope.

    With x the trace and B the filter of `shift_taps`::

        d = B(1/Z) m[x + 1] - B(Z) m[x]

    The output is zero on the last trace, and wherever the filter overhangs the ends of time.

    Parameters
    ----------
    slopes : array_like
        The slope at each sample, in samples per trace. It has the shape of the data, with time
        last.
    axis : int, optional
        The axis of traces along which x runs.
    points : int, optional
        The length of B. It follows slopes up to ``points - 1``. Above 5 points, the operator holds
        an array like the data for each point.
    stretch : int, optional
        Space the taps so many samples apart. A slope of 1 then stands for `stretch` samples per
        trace.
    derivative : bool, optional
        Give the operator's derivative with respect to the slope.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "High-order plane-wave destructors".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import PlaneWaveDestructor
    >>> wave = np.eye(4, 12, 4)  # a spike, one sample later on each trace
    >>> bool(abs(PlaneWaveDestructor(np.ones(wave.shape)) @ wave).max() < 1e-12)
    True
    """

    @checked
    def __init__(
        self,
        slopes: Finite,
        *,
        axis: int = -2,
        points: int = 5,
        stretch: int = 1,
        derivative: bool = False,
    ) -> None:
        need_axes(slopes=(slopes, "... trace time"))
        self.slopes = as_floating(slopes).copy()
        shape = self.slopes.shape
        super().__init__(shape, shape)
        if not -len(shape) <= axis < len(shape) or axis % len(shape) == len(shape) - 1:
            raise ValueError(f"axis {axis} of shape {shape} is no axis of traces; time is last")
        if stretch < 1:
            raise ValueError(f"a filter can be stretched 1 or more times, not {stretch}")
        if np.iscomplexobj(self.slopes) or not np.isfinite(self.slopes).all():
            raise ValueError("slopes must be real and finite")
        _check_points(points)
        self._axis, self._stretch, self._points = axis % len(shape), stretch, points
        if points > SHORT:
            self._table = _stored_taps(self.slopes.reshape(-1, shape[-1]), points, derivative)
        elif derivative:
            self._table = np.roll(_polynomials(points) * np.arange(4, -1, -1), 1, axis=1)
        else:
            self._table = _polynomials(points)
        self._step = math.prod(shape[self._axis + 1 : -1])
        self._traces = np.flatnonzero(np.indices(shape[:-1])[self._axis] < shape[axis] - 1)

    def forward(self, model: Array, out: Array) -> None:
        self._apply(False, model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self._apply(True, data, out)

    @checked
    def valid_outputs(self, known: Mask) -> Mask:
        """Mark the outputs whose inputs are all known and inside the grid.

        Parameters
        ----------
        known : ndarray of bool
            True at each input that is known.

        Returns
        -------
        ndarray of bool
            Of the same shape.
        """
        valid, reach = np.zeros_like(known), self._points // 2 * self._stretch
        traces, count = np.moveaxis(known, self._axis, 0), max(known.shape[-1] - 2 * reach, 0)
        both = traces[:-1] & traces[1:]
        inner = np.moveaxis(valid, self._axis, 0)[:-1, ..., reach : reach + count]
        inner[...] = True
        for start in range(0, 2 * reach + 1, self._stretch):
            inner &= both[..., start : start + count]
        return valid

    def _apply(self, adjoint: bool, given: Array, out: Array) -> None:
        if np.iscomplexobj(out):
            part = self.scratch(out.shape, out.real)
            for source, target in ((given.real, out.real), (given.imag, out.imag)):
                self._apply(adjoint, source.copy(), part)
                target[...] = part
            return
        table, where = (
            self.cast(self._table, out.dtype, 1),
            (self._traces, self._step, self._stretch),
        )
        given, out = (each.reshape(-1, out.shape[-1]) for each in (given, out))
        if self._points > SHORT:
            (destroy_long_adjoint if adjoint else destroy_long)(given, table, *where, out)
        else:
            slopes = self.cast(self.slopes, out.dtype).reshape(out.shape)
            (destroy_adjoint if adjoint else destroy)(given, slopes, table, *where, out)
