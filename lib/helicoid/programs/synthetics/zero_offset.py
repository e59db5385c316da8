"""Model the zero-offset section of a velocity model, with its diffractions.

The model is [distance, depth], with velocities in the unit of its axes per second.

Example:
    helicoid zero-offset velocity.h5 --samples 750 --step 0.004 --frequency 15 -o section.h5
"""

from typing import Annotated

import numpy as np

from helicoid.arrays import as_shape
from helicoid.io.field import Axis, Field
from helicoid.programs.synthetics.event import Frequency, per_sample
from helicoid.synthetics.reflections import exploding_reflectors


def run(
    velocity: Field,
    *,
    samples: Annotated[int, "the length of a trace"],
    step: Annotated[float, "the time between samples, in seconds"] = 0.004,
    frequency: Frequency = None,
) -> Field:
    if len(velocity.shape) != 2:
        raise ValueError(f"the model must be [distance, depth], not of shape {velocity.shape}")
    across, down = velocity.axes
    shape = as_shape((velocity.shape[0], samples))
    section = Field(np.zeros(shape), (across, Axis(0, step, "Time", "s")))
    cell, cycles = (abs(across.step), abs(down.step)), per_sample(frequency, section)
    return section.like(
        exploding_reflectors(velocity.values * step, cell, samples, frequency=cycles)
    )
