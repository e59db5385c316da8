"""Read a grid at scattered points, giving rows of coordinates and value. Outside it is NaN.

With --like it is read at the nodes of another grid, and the result is a grid.

Example:
    helicoid interpolate depth.h5 --at stations.h5 -o predicted.h5
    helicoid interpolate coarse.h5 --like fine.h5 --kind spline -o resampled.h5
"""

from typing import Annotated, Literal

import numpy as np

from helicoid.io.field import Field
from helicoid.operators.interpolants import Ends
from helicoid.operators.interpolation import Interpolation
from helicoid.programs.machinery.points import InterpolationPoints, OtherKind


def run(
    grid: Field,
    *,
    at: Annotated[Field | None, "a table whose rows start with x, y (x in 1-D)"] = None,
    like: Annotated[Field | None, "an array whose nodes are the points"] = None,
    degree: Annotated[Literal[0, 1], "0 takes the nearest sample and 1 is linear"] = 1,
    kind: OtherKind = None,
    points: InterpolationPoints = None,
    ends: Annotated[Ends, "what a --kind takes to lie past the ends"] = "mirror",
) -> Field:
    if at is not None and like is None:
        places = at.values
    elif like is None or at is not None:
        raise ValueError("give either --at or --like")
    elif len(like.shape) != len(grid.shape):
        raise ValueError(f"--like has shape {like.shape}, and needs {len(grid.shape)} axes")
    else:
        nodes = np.meshgrid(*map(like.coordinates, range(len(like.shape))), indexing="ij")
        places = np.column_stack([each.ravel() for each in nodes[::-1]])
    sampling = Interpolation(
        grid.positions(places), grid.shape, degree=degree, kind=kind, points=points, ends=ends
    )
    if kind in ("spline", "rough-cubic") and not np.isfinite(grid.values).all():
        raise ValueError(f"--kind {kind} would spread the missing samples; fill them first")
    values = np.where(sampling.inside, sampling @ grid.values, np.nan)
    if like is not None:
        return Field(values.reshape(like.shape), like.axes, grid.label, grid.unit)
    table = np.column_stack([places[:, : len(grid.shape)], values])
    return Field(table, label=grid.label, unit=grid.unit)
