"""Restore missing traces with prediction-error filters that vary smoothly.

It handles curved events and crossing dips, in 2-D and 3-D, with time last. Where only every n-th
trace is given, as after `helicoid interlace`, it interpolates beyond aliasing.

Example:
    helicoid adaptive-fill gappy.h5 --shape 3 5 --radii 10 50 -o filled.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prediction.adaptive import fill_adaptive

Radii = Annotated[
    list[int] | None, "how far the coefficients are smoothed on each axis; [5] 15 48 by default"
]
Iterations = Annotated[int, "the iterations that estimate a filter"]


def run(
    data: Field,
    *,
    shape: Annotated[list[int] | None, "the filter's box; several small ones by default"] = None,
    radii: Radii = None,
    iterations: Iterations = 50,
    fill_iterations: Annotated[int, "the iterations that find the missing samples"] = 40,
) -> Field:
    return data.like(
        fill_adaptive(
            data.values,
            shape=shape,
            radii=radii,
            iterations=iterations,
            fill_iterations=fill_iterations,
        )
    )
