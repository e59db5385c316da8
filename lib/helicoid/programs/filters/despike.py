"""Mark bursts of noise as missing, by their distance from a running median.

It works along the last axis. `helicoid infill` can then restore the samples.

Example:
    helicoid despike gather.h5 --radius 5 -o gappy.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.basic.medians import remove_bursts


def run(
    data: Field,
    *,
    radius: Annotated[int, "the longest burst, in samples"] = 5,
    spreads: Annotated[float, "how many usual steps from the median make a burst"] = 5.0,
) -> Field:
    return data.like(remove_bursts(data.values, radius, spreads=spreads))
