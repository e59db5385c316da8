"""Plane-wave destructors, after Fomel, "Three-dimensional seismic data regularization".

Time is the last axis. A slope is the delay, in samples, from one trace to the next.
"""

import math
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask, as_floating
from helicoid.kernels.destruction import destroy, destroy_adjoint
from helicoid.operators.base import Operator


@cache
def _polynomials(points: int) -> Array:
    """Each tap of B as a quartic in the slope, highest power first (equations 1.16 and 1.17)."""
    if points not in (3, 5):
        raise ValueError(f"a plane-wave filter has 3 or 5 points, not {points}")
    n, table = points - 1, np.zeros((points, 5))
    for k, row in enumerate(table):
        row[-1] = (-1) ** (n - k) * math.comb(n, k)
        for root in [*range(k + 1, n + 1), *range(-n, k - n)]:
            row[:] = np.roll(row, -1) - root * row
    return np.asarray(table / math.perm(2 * n, n))


def shift_taps(slope: float, points: int = 5) -> Array:
    """The centred filter B, for which B(Z) / B(1/Z) is an all-pass delay of `slope` samples."""
    return np.array([np.polyval(row, slope) for row in _polynomials(points)])


class PlaneWaveDestructor(Operator):
    """d = B(1/Z) m[x + 1] - B(Z) m[x], which is zero on a plane wave of the local slope.

    `slopes` has the shape of the data, and x runs along `axis`. The output is zero on the last
    trace and wherever the filter overhangs the ends of time. `stretch` spaces the taps that many
    samples apart, so that a slope of 1 stands for `stretch` samples per trace. With `derivative`,
    this is the operator's derivative with respect to the slope.
    """

    def __init__(
        self,
        slopes: ArrayLike,
        *,
        axis: int = -2,
        points: int = 5,
        stretch: int = 1,
        derivative: bool = False,
    ) -> None:
        self.slopes = as_floating(slopes)
        shape = self.slopes.shape
        super().__init__(shape, shape)
        if not -len(shape) <= axis < len(shape) or axis % len(shape) == len(shape) - 1:
            raise ValueError(f"axis {axis} of shape {shape} is no axis of traces; time is last")
        if stretch < 1:
            raise ValueError(f"a filter can be stretched 1 or more times, not {stretch}")
        if np.iscomplexobj(self.slopes) or not np.isfinite(self.slopes).all():
            raise ValueError("slopes must be real and finite")
        self._axis, self._stretch, self._table = axis % len(shape), stretch, _polynomials(points)
        if derivative:
            self._table = np.roll(self._table * np.arange(4, -1, -1), 1, axis=1)
        self._step = math.prod(shape[self._axis + 1 : -1])
        self._traces = np.flatnonzero(np.indices(shape[:-1])[self._axis] < shape[axis] - 1)

    def forward(self, model: Array, out: Array) -> None:
        self._apply(destroy, model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self._apply(destroy_adjoint, data, out)

    def valid_outputs(self, known: Mask) -> Mask:
        """Mark the outputs whose inputs are all known and inside the grid."""
        valid, reach = np.zeros_like(known), len(self._table) // 2 * self._stretch
        traces, count = np.moveaxis(known, self._axis, 0), max(known.shape[-1] - 2 * reach, 0)
        both = traces[:-1] & traces[1:]
        inner = np.moveaxis(valid, self._axis, 0)[:-1, ..., reach : reach + count]
        inner[...] = True
        for start in range(0, 2 * reach + 1, self._stretch):
            inner &= both[..., start : start + count]
        return valid

    def _apply(self, kernel: Callable[..., None], given: Array, out: Array) -> None:
        if np.iscomplexobj(out):
            part = self.scratch(out.shape, out.real)
            for source, target in ((given.real, out.real), (given.imag, out.imag)):
                self._apply(kernel, source.copy(), part)
                target[...] = part
            return
        slopes, table = self.cast(self.slopes, out.dtype), self.cast(self._table, out.dtype, 1)
        given, slopes, out = (each.reshape(-1, out.shape[-1]) for each in (given, slopes, out))
        kernel(given, slopes, table, self._traces, self._step, self._stretch, out)
