"""Interpolation from a regular grid to scattered points."""

import math

import numpy as np

from helicoid.arguments import Samples, checked
from helicoid.arrays import Array, Shape, ShapeLike, as_shape
from helicoid.kernels.sparse import gather, scatter
from helicoid.operators.base import Operator
from helicoid.operators.interpolants import Ends, Interpolant, Kind


class Interpolation(Operator):
    """d[i] = Σ W(x[i] - k) m[k]: a grid's values at scattered points.

    Parameters
    ----------
    positions : array
        A row for each point and a column for each axis, in samples. With fewer columns than the
        grid has axes, the remaining axes are carried along, as time is with traces.
    shape : tuple of int
        The grid's.
    degree : int
        Without a `kind`, W is the B-spline of this degree. 0 takes the nearest sample, so that its
        adjoint is binning, and 1 is linear. For 2 and up, m holds coefficients and not samples.
    kind : str, optional
        With a kind, m holds samples, and the result passes through them. It is "nearest", "linear",
        "lagrange", "cubic" (convolution), the tapered sinc of "kaiser" or "muir", or else "spline"
        or "rough-cubic". The last two are bases with a prefilter, which spreads a NaN everywhere.
    points : int, optional
        How many nodes a kind reads along each axis, up to 32. It is 8 for a sinc, and 4 for
        Lagrange's polynomial and the B-spline, whose degree is one less.
    ends : "mirror" or "zero"
        Past the ends a kind's samples, or its coefficients, are mirrored or are zero.

    Attributes
    ----------
    inside : array of bool
        The points up to half a sample beyond the outer nodes, or with `ends="zero"` as far as the
        weights reach. Other points give zero.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), sections 1.1.7 and 1.1.8.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Interpolation
    >>> cubes = np.arange(8.0) ** 3
    >>> (Interpolation([2.5, 4.0], 8, kind="lagrange") @ cubes).round(6).tolist()
    [15.625, 64.0]
    """

    @checked
    def __init__(
        self,
        positions: Samples,
        shape: ShapeLike,
        *,
        degree: int = 1,
        kind: Kind | None = None,
        points: int | None = None,
        ends: Ends = "mirror",
    ) -> None:
        shape, places = as_shape(shape), np.array(positions, np.float64, order="C")
        places = places[:, None] if places.ndim == 1 else places
        if places.ndim != 2 or not len(places) or places.shape[1] > len(shape):
            raise ValueError(f"positions of shape {places.shape} do not fit a grid of {shape}")
        if degree < 0:
            raise ValueError(f"the degree of a spline is 0 or more, not {degree}")
        if kind is None and (points is not None or ends != "mirror"):
            raise ValueError("points and ends need a kind of interpolation")
        if kind is not None and degree != 1:
            raise ValueError(
                f"a kind takes no degree; for degree {degree} give {degree + 1} points"
            )
        count, axes = places.shape
        super().__init__(shape, (count, *shape[axes:]))
        self._nodes = math.prod(shape[:axes])
        self._interpolant = None if kind is None else Interpolant(kind, points, ends, shape[:axes])
        if self._interpolant:  # its weights are many, and are quicker to compute than to keep
            self._places, self.inside = places[None], self._interpolant.reaches(places)
            return
        self.inside = np.all((places >= -0.5) & (places < np.array(shape[:axes]) - 0.5), axis=1)
        self.cells, self.weights = _stencils(
            np.where(self.inside[:, None], places, 0), shape, degree
        )
        self.weights[~self.inside] = 0

    def forward(self, model: Array, out: Array) -> None:
        if self._interpolant:
            self._interpolant.read(self._places, model, out)
            return
        weights = self.cast(self.weights, out.real.dtype)
        gather(self.cells, weights, _rows(model, self._nodes), _rows(out, len(out)))

    def adjoint(self, data: Array, out: Array) -> None:
        if self._interpolant:
            self._interpolant.spread(self._places, data, out)
            return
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
