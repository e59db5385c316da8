"""Put traces from irregular places on a grid, following a guide's events.

Run it once without a guide, which smooths each time slice, and again with that result as the guide.

Example:
    helicoid regularize traces.h5 --at places.h5 --like grid.h5 --guide smooth.h5 -o cube.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.planes.steering import regularize_traces
from helicoid.programs.machinery.points import Grid
from helicoid.programs.machinery.solving import DataSpace, Iterations


def run(
    traces: Annotated[Field, "a row for each trace"],
    *,
    at: Annotated[Field, "a table with x and y for each trace"],
    like: Grid,
    guide: Annotated[Field | None, "a cube whose events give the directions to follow"] = None,
    radii: Annotated[list[int] | None, "the smoothing of those directions; 8 by default"] = None,
    across: Annotated[float, "the weight of roughness across them, from 0 to 1"] = 0.1,
    degree: Annotated[int, "of the B-spline: 1 is linear, 3 cubic"] = 1,
    epsilon: Annotated[float, "the weight of smoothness against fit"] = 0.1,
    data_space: DataSpace = False,
    iterations: Iterations = 30,
) -> Field:
    cube = regularize_traces(
        like.positions(at.values),
        traces.values,
        like.shape,
        guide=None if guide is None else guide.values,
        radii=radii or 8,
        across=across,
        degree=degree,
        epsilon=epsilon,
        data_space=data_space,
        iterations=iterations,
    )
    return Field(cube, (*like.axes, traces.axes[-1]), traces.label, traces.unit)
