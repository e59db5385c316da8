"""Add a plane wave of band-limited noise, with time on the last axis.

Example:
    helicoid mesh --shape 20 100 | helicoid plane-wave --slopes 2 --seed 1 -o wave.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.programs.synthetics.event import Frequency, per_sample
from helicoid.synthetics.waves import plane_wave


def run(
    data: Field,
    *,
    slopes: Annotated[list[float], "the delay in samples per trace, for each axis but time"],
    seed: Annotated[int, "the same seed gives the same waveform"],
    amplitude: Annotated[float, "the root mean square"] = 1.0,
    frequency: Frequency = None,
) -> Field:
    wave = plane_wave(data.shape, slopes, per_sample(frequency, data), seed)
    return data.like(data.values + amplitude * wave)
