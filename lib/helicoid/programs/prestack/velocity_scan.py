"""Scan a gather over velocities, for its semblance or its stack at each.

Example:
    helicoid velocity-scan gather.h5 --velocities 1.4 3.0 81 -o scan.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prestack.velocity import semblance
from helicoid.operators.moveout import velocity_transform
from helicoid.programs.machinery.gathers import (
    Gather,
    Stretch,
    Velocities,
    geometry,
    velocity_panel,
)


def run(
    gather: Gather,
    *,
    velocities: Velocities,
    stack: Annotated[bool, "write the plain sums along hyperbolas, with no mute"] = False,
    radius: Annotated[int, "of the semblance's window, in samples"] = 10,
    stretch: Stretch = 1.5,
) -> Field:
    offsets, times = geometry(gather)
    panel = velocity_panel(gather, velocities)
    speeds = panel.coordinates(0)
    if stack:
        sums = velocity_transform(offsets, times, speeds).H @ gather.values
        return Field(sums, panel.axes, gather.label, gather.unit)
    scan = semblance(gather.values, offsets, times, speeds, radius=radius, stretch=stretch)
    return Field(scan, panel.axes, "Semblance")
