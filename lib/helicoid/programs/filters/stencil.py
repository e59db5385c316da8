"""Make a filter from its coefficients, or by name.

Example:
    helicoid stencil --values 0 1 -0.25 -0.25 -0.25 -0.25 --shape 2 3 -o filter.h5
"""

from typing import Annotated, Literal

import numpy as np

from helicoid.helix.filter import HelixFilter
from helicoid.helix.stencils import helix_derivative, negative_laplacian
from helicoid.io.field import Field
from helicoid.programs.machinery.filters import filter_field


def run(
    *,
    values: Annotated[list[float] | None, "the coefficients, row after row"] = None,
    shape: Annotated[list[int] | None, "the box that the values fill; 1-D by default"] = None,
    centre: Annotated[list[int] | None, "the index of zero lag; the first tap by default"] = None,
    at: Annotated[list[int] | None, "or the lags of each value in turn, one for each axis"] = None,
    name: Annotated[
        Literal["laplacian", "helix-derivative"] | None,
        "the negative Laplacian, or its causal root",
    ] = None,
    dimensions: Annotated[int, "the number of axes of a named filter"] = 2,
    reach: Annotated[int, "how far the helix derivative's taps extend"] = 16,
    damping: Annotated[float, "the share added to zero lag before taking that root"] = 0.0,
) -> Field:
    if (values is None) == (name is None):
        raise ValueError("give either --values or --name")
    if at is not None:
        if not values or shape or centre or len(at) % len(values):
            raise ValueError(
                "--at takes as many lags for each of --values, and no --shape or --centre"
            )
        return filter_field(HelixFilter(np.reshape(at, (len(values), -1)), values))
    if values is not None:
        box = np.reshape(values, shape or -1)
        if centre and len(centre) != box.ndim:
            raise ValueError(f"a filter of shape {box.shape} needs {box.ndim} numbers in --centre")
        return filter_field(HelixFilter.from_array(box, centre))
    if name == "laplacian":
        return filter_field(negative_laplacian(dimensions))
    return filter_field(helix_derivative(reach, ndim=dimensions, damping=damping))
