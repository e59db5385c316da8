"""Gathers and velocities, as the moveout commands take them."""

from typing import Annotated

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field

Gather = Annotated[Field, "traces as [offset, time]"]
Velocity = Annotated[float, "in the units of the distance and time axes"]
Velocities = Annotated[list[float], "FIRST LAST COUNT: the velocities to scan"]
Stretch = Annotated[float, "mute where moveout stretches time by more than this factor"]


def geometry(gather: Field) -> tuple[Array, Array]:
    """The place of each trace, and the time of each sample."""
    if len(gather.shape) != 2:
        raise ValueError(f"traces side by side have two axes, not shape {gather.shape}")
    if not np.isfinite(gather.values).all():
        raise ValueError("the input has missing or infinite samples; fill them first")
    return gather.coordinates(0), gather.coordinates(1)


def velocity_panel(gather: Field, velocities: list[float]) -> Field:
    """Zeros on the axes [velocity, time]."""
    if len(velocities) != 3 or velocities[2] < 2 or velocities[2] % 1:
        raise ValueError("--velocities takes the first, the last, and a whole count of 2 or more")
    (first, last, count), (distance, time) = velocities, gather.axes
    unit = f"{distance.unit}/{time.unit}" if distance.unit and time.unit else ""
    axis = Axis(first, (last - first) / (count - 1), "Velocity", unit)
    return Field(np.zeros((int(count), gather.shape[1]), np.float32), (axis, time))
