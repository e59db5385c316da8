"""Make data of a given kind, to stand in for a data set that cannot be had.

Grids and seismic data take the shape and the axes of the input. Points cover its area.

Example:
    helicoid mesh --shape 100 120 | helicoid stand-in --kind terrain --range 0 900 -o hills.h5
"""

from typing import Annotated, Literal

import numpy as np

from helicoid.arrays import single
from helicoid.io.field import Field
from helicoid.synthetics import stand_ins


def run(
    like: Field,
    *,
    kind: Annotated[
        Literal["terrain", "texture", "seismic", "interferogram", "scatter", "tracks"],
        "what to make",
    ],
    range: Annotated[tuple[float, float], "the least and the greatest value"] = (-1.0, 1.0),
    count: Annotated[int, "the number of points, for scatter and tracks"] = 1000,
    slant: Annotated[float, "how far east a track goes as it crosses the area northward"] = 0.3,
    seed: Annotated[int, "the same seed gives the same data"] = 1,
) -> Field:
    if kind == "seismic":
        return like.like(range[1] * stand_ins.seismic(like.shape, seed))
    if kind == "interferogram":
        return like.like(stand_ins.interferogram(like.shape, seed))
    make = stand_ins.texture if kind == "texture" else stand_ins.terrain
    surface = range[0] + (range[1] - range[0]) * make(like.shape, seed)
    if kind in ("terrain", "texture"):
        return like.like(surface)
    if len(like.shape) != 2:
        raise ValueError(f"points need a 2-D grid to cover, not shape {like.shape}")
    positions, values = stand_ins.survey(surface, count, slant if kind == "tracks" else None, seed)
    y, x = (axis.origin + axis.step * p for axis, p in zip(like.axes, positions.T, strict=True))
    return Field(single(np.column_stack([x, y, values])))
