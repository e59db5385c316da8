"""Add the reflection from a curved reflector at constant velocity.

The input is a grid [half-offset, midpoint, time]. The reflector is depth as a function of distance,
finely sampled and reaching well past the midpoints, since its ends diffract.

Example:
    helicoid reflect grid.h5 --reflector depth.h5 --velocity 1.5 --frequency 25 -o prestack.h5
"""

from typing import Annotated

import numpy as np

from helicoid.io.field import Field
from helicoid.programs.synthetics.event import Frequency, per_sample
from helicoid.synthetics.reflections import kirchhoff_reflection


def run(
    data: Field,
    *,
    reflector: Annotated[Field, "its depth along one axis"],
    velocity: Annotated[float, "in the units of the axes"],
    frequency: Frequency = None,
) -> Field:
    if len(data.shape) != 3 or data.axes[-1].origin or len(reflector.shape) != 1:
        raise ValueError("give a grid [half-offset, midpoint, time from 0] and a 1-D reflector")
    wave = kirchhoff_reflection(
        np.column_stack([reflector.coordinates(0), reflector.values]),
        data.coordinates(1),
        data.coordinates(0),
        data.shape[-1],
        velocity=velocity * data.axes[-1].step,
        frequency=per_sample(frequency, data),
    )
    return data.like(data.values + wave)
