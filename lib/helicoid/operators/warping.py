"""Resampling of each trace at its own times."""

import numpy as np

from helicoid.arguments import Samples, checked, need_axes
from helicoid.arrays import Array
from helicoid.kernels.sparse import gather, scatter
from helicoid.operators.base import Operator
from helicoid.operators.interpolation import Interpolation


class Warp(Operator):
    """d[..., i] = m[..., positions[..., i]], by the nearest sample (degree 0) or linearly (1).

    Positions are in samples. Those that are NaN or off the trace give zero, and are not `inside`.
    """

    @checked
    def __init__(self, positions: Samples, *, degree: int = 1) -> None:
        need_axes(positions=(positions, "... time"))
        places = np.asarray(positions, np.float64)
        super().__init__(places.shape, places.shape)
        count = places.shape[-1]
        along = Interpolation(places.reshape(-1), count, degree=degree)
        self.inside = along.inside.reshape(places.shape)
        self._cells = along.cells + (np.arange(places.size) // count * count)[:, None]
        self._weights = along.weights

    def forward(self, model: Array, out: Array) -> None:
        gather(self._cells, self.cast(self._weights, out.real.dtype), _column(model), _column(out))

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        scatter(self._cells, self.cast(self._weights, out.real.dtype), _column(data), _column(out))


def _column(values: Array) -> Array:
    return values.reshape(-1, 1).view(values.real.dtype)
