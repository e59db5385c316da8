"""Read a gather along straight lines from the shot, or with --like turn radial traces back.

Example:
    helicoid radial gather.h5 --velocities 0 0.65 250 -o radial.h5
    helicoid radial radial.h5 --like gather.h5 -o restored.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.radial import RadialTraces
from helicoid.programs.machinery.gathers import geometry, velocity_panel
from helicoid.programs.machinery.points import InterpolationKind, InterpolationPoints


def run(
    data: Annotated[Field, "a gather as [offset, time], or radial traces as [velocity, time]"],
    *,
    velocities: Annotated[list[float] | None, "FIRST LAST COUNT: those of the lines"] = None,
    like: Annotated[Field | None, "go back, to the offsets of this gather"] = None,
    apex: Annotated[tuple[float, float], "the offset and the time where the lines meet"] = (0, 0),
    kind: InterpolationKind = "spline",
    points: InterpolationPoints = None,
) -> Field:
    if (velocities is None) == (like is None):
        raise ValueError("give --velocities to make radial traces, or --like to turn them back")
    given, times = geometry(data)
    target = like or velocity_panel(data, velocities or [])
    if len(target.shape) != 2:
        raise ValueError(f"--like must be [offset, time], not of shape {target.shape}")
    offsets, speeds = (target.coordinates(0), given) if like else (given, target.coordinates(0))
    radial = RadialTraces(
        offsets, times, speeds, apex=apex, inverse=bool(like), kind=kind, points=points
    )
    return Field(radial @ data.values, (target.axes[0], data.axes[1]), data.label, data.unit)
