"""Sum along an axis from its start, with a leak if wanted.

Example:
    helicoid integrate slope.h5 --axis 1 -o height.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.calculus import CausalIntegration
from helicoid.programs.machinery.applying import AdjointFlag, applied


def run(
    data: Field,
    *,
    axis: Annotated[int, "the axis to sum along"] = -1,
    leak: Annotated[float, "the share of the sum that is kept at each step"] = 1.0,
    adjoint: AdjointFlag = False,
) -> Field:
    return applied(CausalIntegration(data.shape, axis, leak=leak), data, adjoint)
