"""Prestack Kirchhoff modelling in time at constant velocity; its adjoint is migration."""

import numpy as np

from helicoid.arguments import Finite, checked
from helicoid.arrays import Array, ShapeLike, as_shape
from helicoid.kernels.kirchhoff import kirchhoff
from helicoid.operators.base import Operator


class KirchhoffModelling(Operator):
    """Prestack Kirchhoff modelling in time, at constant velocity. The adjoint is migration.

    It spreads an image [midpoint, vertical time τ] into data [half-offset, midpoint, time]. Let a
    and b be the two-way times from an image point to the source and to the receiver, in samples.
    The point arrives at::

        t = (a + b) / 2,  with the weight τ (t / (a b))^1.5

    A triangle as wide as the change of t between midpoints guards against aliasing. Arrivals that
    overhang the last sample are left out. The sum acts as a half integration, which is for the
    caller to undo.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the image.
    half_offsets : array_like
        In midpoint samples.
    velocity : float
        In midpoint samples per time sample.
    first : float, optional
        The time of the first sample, in samples.

    Examples
    --------
    >>> from helicoid.operators import KirchhoffModelling
    >>> KirchhoffModelling((8, 32), [0.0, 1.0, 2.0], 1.0).data_shape
    (3, 8, 32)
    """

    @checked
    def __init__(
        self, shape: ShapeLike, half_offsets: Finite, velocity: float, *, first: float = 0.0
    ) -> None:
        sizes, offsets = as_shape(shape), np.asarray(half_offsets, np.float64)
        if len(sizes) != 2 or offsets.ndim != 1 or not np.isfinite([*offsets, first]).all():
            raise ValueError("give an image [midpoint, time], and a list of finite half-offsets")
        if not velocity > 0:
            raise ValueError(f"the velocity must be above zero, not {velocity}")
        super().__init__(sizes, (offsets.size, *sizes))
        self._geometry = 2 * offsets / velocity, float(first), 2 / velocity

    def forward(self, model: Array, out: Array) -> None:
        rows = self.scratch(out.mT.shape, out)
        rows.fill(0)
        kirchhoff(model.T.copy(), *self._geometry, False, rows)
        out[...] = rows.mT

    def adjoint(self, data: Array, out: Array) -> None:
        rows = self.scratch(out.T.shape, out)
        rows.fill(0)
        kirchhoff(rows, *self._geometry, True, data.mT.copy())
        out[...] = rows.T
