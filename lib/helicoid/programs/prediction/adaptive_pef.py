"""Estimate a prediction filter that varies smoothly, and write its taps.

The result has an array like the data for each tap, along a new first axis. The taps follow zero lag
in the order of the helix, so the first one multiplies the previous sample of the same trace.

Example:
    helicoid adaptive-pef gather.h5 --shape 3 5 --radii 10 50 -o coefficients.h5
"""

from typing import Annotated

from helicoid.io.field import Axis, Field
from helicoid.methods.prediction.adaptive import adaptive_filter
from helicoid.programs.prediction.adaptive_fill import Iterations, Radii


def run(
    data: Field,
    *,
    shape: Annotated[list[int], "the filter's box"],
    radii: Radii = None,
    iterations: Iterations = 50,
) -> Field:
    found = adaptive_filter(data.values, shape, radii=radii, iterations=iterations)
    return Field(found.coefficients()[::-1], (Axis(1, 1, "Tap"), *data.axes), "Coefficient")
