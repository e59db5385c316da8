"""Migrate a zero-offset section or cube at one velocity, or model one, by Stolt's method.

Times are two-way, and the image is in time too.

Example:
    helicoid stolt section.h5 --velocity 2.0 -o image.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.operators.stolt import Stolt
from helicoid.programs.machinery.applying import applied
from helicoid.programs.machinery.gathers import Velocity
from helicoid.programs.machinery.points import InterpolationKind, InterpolationPoints


def run(
    data: Annotated[Field, "as [x, time] or [y, x, time]"],
    *,
    velocity: Velocity,
    model: Annotated[bool, "make data from an image: the adjoint of migration"] = False,
    pad: Annotated[float, "the share of each axis to add as zeros; 0 mirrors the sides"] = 0.25,
    jacobian: Annotated[bool, "weigh by the cosine of the dip, and so undo --model"] = False,
    kind: InterpolationKind = "spline",
    points: InterpolationPoints = None,
) -> Field:
    if len(data.shape) not in (2, 3):
        raise ValueError(f"the data must be [x, time] or [y, x, time], not of shape {data.shape}")
    first = data.axes[-1].origin / data.axes[-1].step
    if not -0.01 < first < 100 * data.shape[-1] or abs(first - round(first)) > 0.01:
        raise ValueError(
            "time must start at a whole number of samples from 0 up, and at no more than 100 "
            f"lengths of a trace; it starts at sample {first:g}"
        )
    steps = [axis.step for axis in data.axes]
    stolt = Stolt(
        data.shape,
        steps,
        velocity,
        first=round(first),
        pad=pad,
        jacobian=jacobian,
        kind=kind,
        points=points,
    )
    return applied(stolt, data, adjoint=not model)
