"""Remove drift along an axis, by a difference and a leaky integration.

Example:
    helicoid low-cut depth.h5 --axis 0 --leak 0.9 -o rough.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.recursive import low_cut
from helicoid.programs.machinery.applying import AdjointFlag, applied


def run(
    data: Field,
    *,
    leak: Annotated[float, "the cut is at about 1 - leak radians per sample"],
    axis: Annotated[int, "the axis to filter along"] = -1,
    adjoint: AdjointFlag = False,
) -> Field:
    return applied(low_cut(data.shape, axis, leak=leak), data, adjoint)
