"""Resampling of each trace at its own times."""

import numpy as np

from helicoid.arguments import Samples, checked, need_axes
from helicoid.arrays import Array
from helicoid.kernels.sparse import gather, scatter
from helicoid.operators.base import Operator
from helicoid.operators.interpolation import Interpolation


class Warp(Operator):
    """Read each trace at its own list of times.

    ::

        d[..., i] = m[..., positions[..., i]]

    Parameters
    ----------
    positions : array_like
        In samples, with the shape of the data. One that is NaN or off the trace gives zero, and is
        false in the attribute `inside`.
    degree : int, optional
        0 takes the nearest sample, and 1 interpolates linearly.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.14.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Warp
    >>> Warp([0.5, 1.5, 2.0]) @ np.array([0.0, 10.0, 20.0])
    array([ 5., 15., 20.])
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
