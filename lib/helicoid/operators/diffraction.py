"""Point scatterers and the hyperbolas that they make. The adjoint is migration."""

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, ShapeLike, as_shape
from helicoid.operators.base import Operator
from helicoid.operators.interpolation import Interpolation


class Diffraction(Operator):
    """Copy each sample of m[x₀, τ] along t² = τ² + s² (x - x₀)², into a trace at each receiver x.

    Places are in the model's traces, times in its samples, and the slowness s in samples per trace.
    It keeps a table of every travel time, so memory grows as the model's size times the receivers.
    """

    def __init__(self, shape: ShapeLike, receivers: ArrayLike, *, slowness: float) -> None:
        shape, places = as_shape(shape), np.asarray(receivers, np.float64)
        if len(shape) != 2 or places.ndim != 1:
            raise ValueError("diffraction needs a model of two axes, and a list of receivers")
        super().__init__(shape, (len(places), shape[1]))
        receiver, trace, depth = np.indices((len(places), *shape)).reshape(3, -1)
        times = np.sqrt(np.square(depth) + np.square(slowness * (places[receiver] - trace)))
        self._arrivals = Interpolation(np.column_stack([receiver, times]), self.data_shape)
        self._copies = (len(places), *shape)

    def forward(self, model: Array, out: Array) -> None:
        copies = self.scratch(self._copies, out)
        copies[...] = model
        self._arrivals.adjoint(copies.reshape(-1), out)

    def adjoint(self, data: Array, out: Array) -> None:
        copies = self.scratch(self._copies, out)
        self._arrivals.forward(data, copies.reshape(-1))
        np.sum(copies, axis=0, out=out)
