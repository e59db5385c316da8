"""Add seeded white noise to an array.

Example:
    helicoid mesh --shape 128 128 | helicoid noise --seed 1 -o white.h5
"""

from typing import Annotated

import numpy as np

from helicoid.arrays import as_floating
from helicoid.io.field import Field
from helicoid.synthetics.twister import twister_noise


def run(
    data: Field,
    *,
    seed: Annotated[int, "the same seed gives the same noise"],
    scale: Annotated[float, "the standard deviation, or the top of a uniform range"] = 1.0,
    uniform: Annotated[bool, "draw evenly from 0 to the scale, not from a Gaussian"] = False,
    centred: Annotated[bool, "move the uniform range so that its middle is zero"] = False,
    twister: Annotated[
        bool, "draw the numbers that Madagascar does; a complex sample then takes two"
    ] = False,
) -> Field:
    values = as_floating(data.values)
    in_pairs = twister and np.iscomplexobj(values)
    if twister:
        shape = (values.size, 2 if in_pairs else 1)
        draws = twister_noise(shape, seed, uniform=uniform).astype(np.float64)
    else:
        random = np.random.default_rng(seed)
        draws = random.random(values.size) if uniform else random.standard_normal(values.size)
    draws = scale * (draws - 0.5 if uniform and centred else draws)
    noise = draws.view(np.complex128) if in_pairs else draws
    return data.like((values + noise.reshape(data.shape)).astype(values.dtype))
