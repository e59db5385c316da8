"""Smooth with a triangle along each axis.

Example:
    helicoid smooth section.h5 --radii 5 20 -o smooth.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.smoothing import TriangleSmoothing
from helicoid.programs.machinery.applying import applied


def run(
    data: Field, *, radii: Annotated[list[int], "in samples, for all axes or each; 1 does nothing"]
) -> Field:
    return applied(TriangleSmoothing(data.shape, radii), data)
