"""Spread each point of an image into a hyperbola; the adjoint migrates.

Times are one-way, so give half the velocity for a zero-offset section.

Example:
    helicoid diffract section.h5 --velocity 1.0 --adjoint -o image.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.moveout import diffraction
from helicoid.programs.machinery.applying import AdjointFlag, applied
from helicoid.programs.machinery.gathers import Velocity, geometry


def run(
    data: Annotated[Field, "an image or a section, as [x, time]"],
    *,
    velocity: Velocity,
    adjoint: AdjointFlag = False,
) -> Field:
    places, times = geometry(data)
    return applied(diffraction(places, places, times, velocity), data, adjoint)
