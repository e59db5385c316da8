"""Flatten the reflections in a gather by normal moveout correction.

Example:
    helicoid moveout gather.h5 --picks rms.h5 -o flat.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.moveout import normal_moveout
from helicoid.programs.machinery.applying import AdjointFlag, applied
from helicoid.programs.machinery.gathers import Gather, Stretch, geometry


def run(
    gather: Gather,
    *,
    velocity: Annotated[float | None, "one velocity, in the units of the axes"] = None,
    picks: Annotated[Field | None, "or the RMS velocity at each time"] = None,
    stretch: Stretch = 1.5,
    adjoint: AdjointFlag = False,
) -> Field:
    if (velocity is None) == (picks is None):
        raise ValueError("give either --velocity or --picks")
    speed = (velocity or 0.0) if picks is None else picks.values
    return applied(normal_moveout(*geometry(gather), speed, stretch=stretch), gather, adjoint)
