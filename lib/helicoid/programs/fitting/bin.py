"""Average scattered points into the cells of a grid. Empty cells are NaN.

Example:
    helicoid bin soundings.h5 --like grid.h5 -o depth.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.basic.binning import bin_fold, bin_mean
from helicoid.programs.machinery.points import Degree, Grid, Points, placed


def run(
    points: Points,
    *,
    like: Grid,
    degree: Degree = 0,
    fold: Annotated[bool, "count the points instead"] = False,
) -> Field:
    positions, values = placed(points, like)
    if fold:
        return Field(bin_fold(positions, like.shape, degree=degree), like.axes, "Points per bin")
    mean = bin_mean(positions, values, like.shape, degree=degree)
    return Field(mean, like.axes, points.label, points.unit)
