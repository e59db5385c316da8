"""Subtract each sample from the next along an axis; the last gives zero.

Example:
    helicoid difference height.h5 --axis 1 -o slope.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.calculus import Difference
from helicoid.programs.machinery.applying import AdjointFlag


def run(
    data: Field, *, axis: Annotated[int, "the axis to follow"] = -1, adjoint: AdjointFlag = False
) -> Field:
    operator = Difference(data.shape, axis)
    return data.like((operator.H if adjoint else operator) @ data.values)
