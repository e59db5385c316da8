"""Tables of scattered points, placed on a grid."""

from typing import Annotated

from helicoid.arrays import Array
from helicoid.io.field import Field
from helicoid.operators.interpolants import Kind

Points = Annotated[Field, "a table with rows of x, y, value (x, value in 1-D)"]
Grid = Annotated[Field, "an array whose axes give the grid"]
Degree = Annotated[int, "of the B-spline: 0 is nearest, 1 linear, 3 cubic"]
InterpolationKind = Annotated[Kind, "how to interpolate"]
OtherKind = Annotated[Kind | None, "how to interpolate, if not linearly"]
InterpolationPoints = Annotated[int | None, "the nodes that lagrange, kaiser, muir or spline reads"]


def placed(points: Field, grid: Field) -> tuple[Array, Array]:
    """The points' positions in the grid's samples, and their values."""
    columns = len(grid.shape) + 1
    if points.shape[1:] != (columns,):
        raise ValueError(
            f"a {columns - 1}-D grid needs a table of {columns} columns, not shape {points.shape}"
        )
    return grid.positions(points.values), points.values[:, -1]
