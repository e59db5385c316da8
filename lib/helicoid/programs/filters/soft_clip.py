"""Squeeze large values toward a threshold, and leave small ones alone.

Example:
    helicoid soft-clip gather.h5 --percentile 70 -o clipped.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.basic import medians
from helicoid.solvers.robust import soft_clip


def run(
    data: Field,
    *,
    percentile: Annotated[float, "the threshold, as a percentile of the magnitudes not zero"] = 70,
) -> Field:
    magnitudes = abs(data.values[data.values != 0])
    return data.like(soft_clip(data.values, medians.percentile(magnitudes, percentile)))
