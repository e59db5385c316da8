"""Follow the strongest ridge down a velocity scan.

Example:
    helicoid pick scan.h5 --quality quality.h5 -o rms.h5
"""

from typing import Annotated

import numpy as np

from helicoid.arrays import single
from helicoid.io.field import Field
from helicoid.methods.prestack.velocity import pick_ridge
from helicoid.programs.machinery.command import Output


def run(
    scan: Annotated[Field, "semblance, as [velocity, time]"],
    *,
    stiffness: Annotated[float, "the semblance that a step of one velocity costs"] = 1.0,
    radius: Annotated[int, "smooth the picks over this many samples"] = 10,
    quality: Annotated[Output | None, "also write the semblance along the picks here"] = None,
) -> Field:
    rows = pick_ridge(scan.values, stiffness=stiffness, radius=radius)
    speed, time = scan.axes
    if quality:
        along = scan.values[np.rint(rows).astype(int), np.arange(rows.size)]
        quality.field = Field(along, [time], scan.label, scan.unit)
    return Field(single(speed.origin + speed.step * rows), [time], speed.label, speed.unit)
