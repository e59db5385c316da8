"""Add Claerbout's two plane waves, with slopes of -1 and 2 samples per trace, to a section.

Example:
    helicoid mesh --shape 20 100 | helicoid crossing-waves -o waves.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.synthetics.waves import crossing_waves


def run(
    data: Field,
    *,
    radii: Annotated[tuple[int, int], "the radius that smooths each waveform"] = (4, 4),
    amplitudes: Annotated[tuple[float, float], "a factor for each wave"] = (1.0, 1.0),
    power: Annotated[int, "an odd power of the noise; a higher one is spikier"] = 3,
    length: Annotated[int, "how many times as long as a trace each waveform is drawn"] = 3,
) -> Field:
    first, second = crossing_waves(data.shape, radii=radii, power=power, length=length)
    return data.like(data.values + amplitudes[0] * first + amplitudes[1] * second)
