"""Add spikes to an array, at given indices.

Example:
    helicoid mesh --shape 40 60 | helicoid spikes --at 10 20 30 45 --heights 1 -1 -o spikes.h5
"""

from typing import Annotated

import numpy as np

from helicoid.arrays import as_floating
from helicoid.io.field import Field


def run(
    data: Field,
    *,
    at: Annotated[list[int], "the indices of each spike in turn, one for each axis"],
    heights: Annotated[list[float] | None, "the height of each spike; 1 by default"] = None,
) -> Field:
    if len(at) % len(data.shape):
        raise ValueError(f"each spike in shape {data.shape} needs {len(data.shape)} indices")
    places = np.reshape(at, (-1, len(data.shape)))
    if (places < 0).any() or (places >= data.shape).any():
        raise ValueError(f"a spike lies outside shape {data.shape}")
    if heights and len(heights) != len(places):
        raise ValueError(f"{len(places)} spikes need as many heights, not {len(heights)}")
    values = as_floating(data.values).copy()
    np.add.at(values, tuple(places.T), heights or 1)
    return data.like(values)
