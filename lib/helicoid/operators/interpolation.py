"""Interpolation from a regular grid to scattered points."""

import math

import numpy as np

from helicoid.arguments import Samples, checked
from helicoid.arrays import Array, Shape, ShapeLike, as_shape
from helicoid.kernels.sparse import gather, scatter
from helicoid.operators.base import Operator


class Interpolation(Operator):
    """d[i] = Σ β(x[i] - k) m[k], for the B-spline β of a given degree.

    Degree 0 takes the nearest sample, so that its adjoint is binning, and 1 is linear. For 2 and
    up, m holds spline coefficients and not samples; they are mirrored at the ends.

    `positions` has a row for each point and a column for each axis, in samples. With fewer columns
    than the grid has axes, the remaining axes are carried along, as time is with traces.
    A point is `inside` up to half a sample beyond the outer nodes; other points give zero.
    """

    @checked
    def __init__(self, positions: Samples, shape: ShapeLike, *, degree: int = 1) -> None:
        shape, points = as_shape(shape), np.asarray(positions, np.float64)
        points = points[:, None] if points.ndim == 1 else points
        if points.ndim != 2 or not len(points) or points.shape[1] > len(shape):
            raise ValueError(f"positions of shape {points.shape} do not fit a grid of {shape}")
        if degree < 0:
            raise ValueError(f"the degree of a spline is 0 or more, not {degree}")
        count, axes = points.shape
        super().__init__(shape, (count, *shape[axes:]))
        self._nodes = math.prod(shape[:axes])
        self.inside = np.all((points >= -0.5) & (points < np.array(shape[:axes]) - 0.5), axis=1)
        self.cells, self.weights = _stencils(
            np.where(self.inside[:, None], points, 0), shape, degree
        )
        self.weights[~self.inside] = 0

    def forward(self, model: Array, out: Array) -> None:
        weights = self.cast(self.weights, out.real.dtype)
        gather(self.cells, weights, _rows(model, self._nodes), _rows(out, len(out)))

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        weights = self.cast(self.weights, out.real.dtype)
        scatter(self.cells, weights, _rows(data, len(data)), _rows(out, self._nodes))


def spline_weights(fraction: Array, degree: int) -> Array:
    """The degree + 1 B-splines that overlap a knot interval, at fractions 0 to 1 of its length."""
    weights = [np.ones_like(fraction)]
    for n in range(1, degree + 1):  # the recurrence of Cox and de Boor, on unit knots
        lower = [0.0, *weights, 0.0]
        weights = [
            ((fraction + n - k) * lower[k] + (k + 1 - fraction) * lower[k + 1]) / n
            for k in range(n + 1)
        ]
    return np.stack(weights, axis=-1)


def spline_derivative(degree: int, order: int) -> Array:
    """A derivative of the B-spline of odd degree at the whole numbers inside its support."""
    values = spline_weights(np.zeros(()), degree - order)
    return np.diff(np.pad(values[values > 0], order), order)


def _stencils(points: Array, shape: Shape, degree: int) -> tuple[Array, Array]:
    """The flat index and the weight of each node that a point touches."""
    count = len(points)
    cells, weights = np.zeros((count, 1), np.int64), np.ones((count, 1))
    for position, size in zip(points.T, shape, strict=False):
        first, fraction = np.divmod(position - (degree - 1) / 2, 1.0)
        nodes = (first.astype(np.int64)[:, None] + np.arange(degree + 1)) % (2 * size)
        nodes = np.minimum(nodes, 2 * size - 1 - nodes)
        cells = (cells[:, :, None] * size + nodes[:, None]).reshape(count, -1)
        along = spline_weights(fraction, degree)
        weights = (weights[:, :, None] * along[:, None]).reshape(count, -1)
    return cells, weights


def _rows(values: Array, count: int) -> Array:
    return values.reshape(count, -1).view(values.real.dtype)
