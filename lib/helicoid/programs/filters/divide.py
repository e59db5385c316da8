"""Divide by a causal, minimum-phase filter: recursive deconvolution on the helix.

Example:
    helicoid divide white.h5 --filter pef.h5 -o texture.h5
"""

from typing import Annotated

from helicoid.helix.division import HelixDivision
from helicoid.io.field import Field
from helicoid.programs.machinery.applying import AdjointFlag, applied
from helicoid.programs.machinery.filters import as_filter


def run(
    data: Field, *, filter: Annotated[Field, "the filter"], adjoint: AdjointFlag = False
) -> Field:
    return applied(HelixDivision(as_filter(filter), data.shape), data, adjoint)
