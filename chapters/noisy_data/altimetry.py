"""The mesh and the fit of the authors' sea-height maps."""

import numpy as np

from helicoid.helix import HelixDivision
from helicoid.io import Axis, Field
from helicoid.methods import track_derivative
from helicoid.operators import Difference, Interpolation
from helicoid.programs import as_filter, script
from helicoid.solvers import conjugate_directions


def extent(points: Field, *, nodes: int) -> Field:
    """A mesh of zeros whose outer nodes just enclose the points."""
    axes = [
        Axis(float(along.min()), float(np.ptp(along)) / (nodes - 1), label, "°")
        for along, label in ((points.values[:, 1], "Latitude"), (points.values[:, 0], "Longitude"))
    ]
    return Field(np.zeros((nodes, nodes), np.float32), axes)


def fit_steps(
    points: Field, *, like: Field, iterations: int, filter: Field | None = None, weigh: bool = False
) -> Field:
    """Fit the steps from each reading to the next; with `weigh`, not those between tracks.

    The map is divided by the filter, if there is one, on a helix that runs along latitude.
    """
    shape, count = like.shape[::-1], len(points.values)
    step = track_derivative(points.values[:, :2], np.ones(count)) if weigh else Difference(count)
    model = conjugate_directions(
        step @ Interpolation(like.positions(points.values)[:, ::-1], shape),
        step @ points.values[:, 2],
        iterations=iterations,
        preconditioner=None if filter is None else HelixDivision(as_filter(filter), shape),
        epsilon=0.01,
        data_space=True,
    ).model
    return Field(model.T, like.axes, points.label, points.unit)


if __name__ == "__main__":
    script(extent, fit_steps)
