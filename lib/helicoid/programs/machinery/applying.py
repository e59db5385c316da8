"""Applying an operator to an array from the command line."""

from typing import Annotated

import numpy as np

from helicoid.io.field import Field
from helicoid.operators.base import Operator

AdjointFlag = Annotated[bool, "apply the adjoint"]


def applied(operator: Operator, data: Field, adjoint: bool = False) -> Field:
    """Apply an operator that keeps the axes, and that would spread one NaN far and wide."""
    if not np.isfinite(data.values).all():
        raise ValueError("the input has missing or infinite samples; fill them first")
    return data.like((operator.H if adjoint else operator) @ data.values)
