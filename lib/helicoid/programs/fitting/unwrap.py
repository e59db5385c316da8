"""Unwrap a phase by least squares.

Example:
    helicoid unwrap interferogram.h5 -o phase.h5
"""

import math
from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.basic.unwrapping import unwrap_phase


def run(
    image: Annotated[Field, "complex values, or their phase in radians"],
    *,
    iterations: Annotated[int | None, "iterate, instead of solving directly"] = None,
    threshold: Annotated[float, "resist misfits above this many radians, such as 0.02"] = math.inf,
) -> Field:
    phase = unwrap_phase(image.values, iterations=iterations, threshold=threshold)
    return Field(phase, image.axes, "Phase", "rad")
