"""Add seeded white noise to an array.

Example:
    helicoid mesh --shape 128 128 | helicoid noise --seed 1 -o white.h5
"""

from typing import Annotated

import numpy as np

from helicoid.arrays import as_floating
from helicoid.io.field import Field


def run(
    data: Field,
    *,
    seed: Annotated[int, "the same seed gives the same noise"],
    scale: Annotated[float, "the standard deviation, or the top of a uniform range"] = 1.0,
    uniform: Annotated[bool, "draw evenly from 0 to the scale, not from a Gaussian"] = False,
) -> Field:
    values, random = as_floating(data.values), np.random.default_rng(seed)
    draws = random.random(data.shape) if uniform else random.standard_normal(data.shape)
    return data.like((values + scale * draws).astype(values.dtype))
