"""Remove the plane waves of given local slopes, and keep the residual.

Example:
    helicoid destroy section.h5 --slopes slopes.h5 -o residual.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.planes.slopes import destructor
from helicoid.programs.machinery.applying import applied
from helicoid.programs.planes.slopes import Points, Stretch, TraceAxis


def run(
    data: Field,
    *,
    slopes: Annotated[Field, "as `helicoid slopes` writes them"],
    axis: TraceAxis = -2,
    points: Points = 5,
    stretch: Stretch = 1,
) -> Field:
    if slopes.shape[1:] != data.shape:
        raise ValueError(f"slopes of shape {slopes.shape} do not fit data of shape {data.shape}")
    return applied(destructor(slopes.values, axis=axis, points=points, stretch=stretch), data)
