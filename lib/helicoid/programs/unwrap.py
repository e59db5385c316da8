"""Unwrap a phase by least squares.

Example:
    helicoid unwrap interferogram.h5 -o phase.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.unwrapping import unwrap_phase


def run(
    image: Annotated[Field, "complex values, or their phase in radians"],
    *,
    iterations: Annotated[int | None, "iterate, instead of solving directly"] = None,
) -> Field:
    return Field(unwrap_phase(image.values, iterations=iterations), image.axes, "Phase", "rad")
