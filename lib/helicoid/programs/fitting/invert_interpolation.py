"""Find the grid that explains scattered points, with a filter to say what lies between them.

The filter's output is kept small. With --precondition, the solver works through division by the
filter instead, which reaches the same end in far fewer steps. `helicoid grid` chooses all this
for you.

Example:
    helicoid invert-interpolation points.h5 --like grid.h5 --filter root.h5 --precondition -o map.h5
"""

from typing import Annotated

import numpy as np

from helicoid.helix.convolving import Boundary, convolution
from helicoid.helix.division import HelixDivision
from helicoid.io.field import Field
from helicoid.methods.basic.scattered import inverse_interpolation
from helicoid.operators.calculus import laplacian
from helicoid.operators.smoothing import TriangleSmoothing
from helicoid.programs.machinery.filters import as_filter
from helicoid.programs.machinery.points import Degree, Grid, OtherKind, Points, placed
from helicoid.programs.machinery.solving import DataSpace, History, Iterations, Snapshots, solved
from helicoid.solvers.problem import Options


def run(
    points: Points,
    *,
    like: Grid,
    filter: Annotated[Field | None, "the roughening filter; the Laplacian by default"] = None,
    precondition: Annotated[bool, "divide by the filter, which must be minimum phase"] = False,
    boundary: Annotated[Boundary, "the filter's edges, as in `helicoid convolve`"] = "transient",
    radii: Annotated[list[int] | None, "precondition with triangle smoothing instead"] = None,
    epsilon: Annotated[float, "the weight of smoothness against fit"] = 0.1,
    data_space: DataSpace = False,
    degree: Degree = 1,
    kind: OtherKind = None,
    kind_points: Annotated[int | None, "the nodes that a --kind reads along each axis"] = None,
    iterations: Iterations = 100,
    double: Annotated[bool, "work in double precision"] = False,
    snapshots: Snapshots = False,
    history: History = None,
) -> Field:
    if filter is not None and radii is not None:
        raise ValueError("give either --filter or --radii")
    if precondition and filter is None and radii is None:
        raise ValueError("--precondition needs a --filter to divide by")
    if data_space and radii is None and not precondition:
        raise ValueError("--data-space needs --precondition or --radii")
    kept = range(iterations + 1) if snapshots else ()
    options = Options(epsilon=epsilon, data_space=data_space, snapshots=kept)
    if radii is not None:
        options["preconditioner"] = TriangleSmoothing(like.shape, radii)
    elif filter is None:
        options["regularizer"] = laplacian(like.shape)
    elif precondition:
        options["preconditioner"] = HelixDivision(as_filter(filter), like.shape)
    else:
        options["regularizer"] = convolution(as_filter(filter), like.shape, boundary)
    positions, values = placed(points, like)
    values = values.astype(np.float64) if double else values
    solution = inverse_interpolation(
        positions,
        values,
        like.shape,
        iterations=iterations,
        degree=degree,
        kind=kind,
        points=kind_points,
        **options,
    )
    return solved(solution, Field(like.values, like.axes, points.label, points.unit), history)
