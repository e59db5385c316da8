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
    """Find the grid whose interpolation to scattered points fits their values.

    With L the `Interpolation`, it minimizes::

        ‖L m - d‖² + ε² ‖A m‖²

    Give a `regularizer` A or a `preconditioner` to say what happens between the points. Points
    outside the grid are left out.

    Parameters
    ----------
    positions : array_like
        A row for each point and a column for each axis of the grid, in samples.
    values : array_like
        The value at each point. NaN values are left out.
    shape : int or tuple of int
        The shape of the grid.
    iterations : int
        The most iterations to run.
    degree : int, optional
        That of the B-spline. From 2 up, A acts on the spline's coefficients, but the model and its
        snapshots come back as samples.
    kind : str, optional
        Another interpolation, as for `Interpolation`. A then acts on the samples.
    points : int, optional
        The number of nodes that this kind reads along each axis.
    **options
        Passed to the solver; see `helicoid.solvers.Options`.

    Returns
    -------
    Solution
        Its `model` is the grid.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), sections 3.4 and 5.5.

    Examples
    --------
    >>> from helicoid.methods import inverse_interpolation
    >>> inverse_interpolation([0.25, 0.75], [1.0, 3.0], 2, iterations=5).model.round(6) + 0
    array([0., 4.])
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
