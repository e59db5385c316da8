"""Inverse interpolation of traces by sinc weights, with plane-wave destructors as regularization.

This is the method of Fomel, "Three-dimensional seismic data regularization": the grid m minimizes
|L m - d|² + ε² Σ |C(s) m|², where L reads it at the true places, and the slopes s come from the
estimate before.
"""

from collections.abc import Sequence

import numpy as np

from helicoid.arrays import Array, Shape, single
from helicoid.kernels.sparse import gather, scatter
from helicoid.methods.planes.slopes import destructor, local_slopes
from helicoid.operators.base import Operator
from helicoid.operators.blocks import Block
from helicoid.solvers.directions import conjugate_directions

REACH = {1: 4, 2: 3, 3: 2, 4: 2}  # of the sinc in cells, by how many axes need one
EPSILON = 0.3


class _SincReading(Operator):
    """Traces between the nodes of a grid, by Lanczos' windowed sinc. Past its ends it is level."""

    def __init__(self, places: Array, shape: Shape) -> None:
        super().__init__(shape, (len(places), shape[-1]))
        loose = (places != np.rint(places)).any(axis=0)
        reach = REACH[max(int(loose.sum()), 1)]
        cells, weights = np.zeros((len(places), 1), np.int64), np.ones((len(places), 1))
        for place, size, is_loose in zip(places.T, shape, loose, strict=False):
            nodes = np.floor(place)[:, None] + (np.arange(1 - reach, reach + 1) if is_loose else 0)
            distance = nodes - place[:, None]
            along = np.round(np.sinc(distance) * np.sinc(distance / reach), 7)
            along /= along.sum(axis=1, keepdims=True)
            nodes = nodes.astype(np.int64).clip(0, size - 1)
            cells = (cells[:, :, None] * size + nodes[:, None]).reshape(len(places), -1)
            weights = (weights[:, :, None] * along[:, None]).reshape(len(places), -1)
        self._cells, self._weights = cells, single(weights)

    def forward(self, model: Array, out: Array) -> None:
        gather(self._cells, self._weights, model.reshape(-1, model.shape[-1]), out)

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        scatter(self._cells, self._weights, data, out.reshape(-1, out.shape[-1]))


def read_between(grid: Array, places: Array) -> Array:
    """The traces of a grid at any places, counted in cells."""
    return np.asarray(_SincReading(places, grid.shape) @ grid)


def fit_along_slopes(
    traces: Array, places: Array, start: Array, radii: Sequence[int], iterations: int = 20
) -> Array:
    """The grid that fits the traces, and is smooth along the slopes of a first estimate `start`."""
    reading = _SincReading(places, start.shape)
    axes = [axis for axis, size in enumerate(start.shape[:-1]) if size > 1]
    slopes = {axis: local_slopes(start, radii, axis=axis) for axis in axes}
    rows = [[EPSILON * destructor(each, axis=axis)] for axis, each in slopes.items()]
    wanted = Block.join([traces, *(np.zeros_like(start) for _ in axes)])
    system = Block([[reading], *rows])
    return conjugate_directions(system, wanted, iterations=iterations, start=start).model
