"""Read a grid at scattered points, giving rows of coordinates and value. Outside it is NaN.

Example:
    helicoid interpolate depth.h5 --at stations.h5 -o predicted.h5
"""

from typing import Annotated, Literal

import numpy as np

from helicoid.io.field import Field
from helicoid.operators.interpolation import Interpolation


def run(
    grid: Field,
    *,
    at: Annotated[Field, "a table whose rows start with x, y (x in 1-D)"],
    degree: Annotated[Literal[0, 1], "0 takes the nearest sample and 1 is linear"] = 1,
) -> Field:
    sampling = Interpolation(grid.positions(at.values), grid.shape, degree=degree)
    values = np.where(sampling.inside, sampling @ grid.values, np.nan)
    table = np.column_stack([at.values[:, : len(grid.shape)], values])
    return Field(table, label=grid.label, unit=grid.unit)
