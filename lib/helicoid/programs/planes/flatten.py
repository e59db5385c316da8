"""Shift the samples of a section or volume in time until its beds are level.

Example:
    helicoid flatten cube.h5 --radii 1 1 30 --shifts shifts.h5 -o flat.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.planes.flattening import flatten
from helicoid.programs.machinery.command import Output


def run(
    data: Annotated[Field, "traces, with time on the last axis"],
    *,
    radii: Annotated[list[int], "of the window that measures dips, for all axes or each"],
    passes: Annotated[int, "how often to measure and remove the dips that remain"] = 5,
    shifts: Annotated[Output | None, "also write the time shifts here"] = None,
) -> Field:
    flat, delays = flatten(data.values, radii, passes=passes)
    if shifts:
        shifts.field = Field(delays * data.axes[-1].step, data.axes, "Shift", data.axes[-1].unit)
    return data.like(flat)
