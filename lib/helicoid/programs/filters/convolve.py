"""Convolve with a filter on the helix. A filter with fewer axes acts on the last ones.

Example:
    helicoid convolve depth.h5 --filter derivative.h5 --boundary internal -o rough.h5
"""

from typing import Annotated

import numpy as np

from helicoid.helix.convolving import Boundary, convolution
from helicoid.io.field import Field
from helicoid.programs.machinery.applying import AdjointFlag
from helicoid.programs.machinery.filters import as_filter


def run(
    data: Field,
    *,
    filter: Annotated[Field, "the filter"],
    boundary: Annotated[
        Boundary,
        "wrap each row into the next, give zero where the filter overhangs, take zeros beyond the "
        "edges, or do that and let the output grow",
    ] = "helix",
    adjoint: AdjointFlag = False,
) -> Field:
    taps = as_filter(filter)
    overhang = np.transpose(taps.overhang(data.shape))
    before, after = overhang if boundary == "transient" else np.zeros_like(overhang)
    shape = np.subtract(data.shape, before + after) if adjoint else data.shape
    operator = convolution(taps, tuple(shape), boundary)
    axes = [
        axis.moved(int(shift))
        for axis, shift in zip(data.axes, before if adjoint else -before, strict=True)
    ]
    return Field((operator.H if adjoint else operator) @ data.values, axes, data.label, data.unit)
