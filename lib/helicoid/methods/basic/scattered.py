"""Inverse interpolation: the grid that explains scattered values."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from helicoid.arguments import Gappy, Limit, Samples, checked, need_shape
from helicoid.arrays import ShapeLike, as_floating, as_shape
from helicoid.operators.interpolants import Kind
from helicoid.operators.interpolation import Interpolation
from helicoid.solvers.directions import conjugate_directions
from helicoid.solvers.problem import Options, Solution


@checked
def inverse_interpolation(
    positions: Samples,
    values: Gappy,
    shape: ShapeLike,
    *,
    iterations: Limit,
    degree: int = 1,
    kind: Kind | None = None,
    points: int | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Find the grid whose `Interpolation` to the positions, given in samples, fits the values.

    Give a `regularizer` or a `preconditioner` to say what happens between the points. From degree 2
    up they act on the spline's coefficients, but the model and its snapshots come back as samples.
    With a `kind` and its `points`, as for `Interpolation`, they act on the samples.
    Points outside the grid, and NaN values, are left out.
    """
    data = as_floating(values)
    sampling = Interpolation(positions, shape, degree=degree, kind=kind, points=points)
    need_shape("the values at these positions", data, sampling.data_shape, sampling.shape[:1])
    if not sampling.inside.any():
        raise ValueError("no point lies inside the grid")
    if np.isnan(data).any():
        data = np.ma.masked_invalid(data)
    solution = conjugate_directions(sampling, data, iterations=iterations, **options)
    if degree < 2:
        return solution
    axes = len(as_shape(shape)) - len(sampling.data_shape) + 1
    nodes = Interpolation(np.argwhere(np.ones(as_shape(shape)[:axes])), shape, degree=degree)
    snapshots = np.array([nodes @ model for model in solution.snapshots])
    return replace(
        solution,
        model=(nodes @ solution.model).reshape(solution.model.shape),
        snapshots=snapshots.reshape(solution.snapshots.shape),
    )
