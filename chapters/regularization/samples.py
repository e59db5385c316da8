"""Places at which to sample a function of one variable."""

import numpy as np

from helicoid.io import Field
from helicoid.programs import script


def places(like: Field, *, count: int, seed: int, power: int = 1) -> Field:
    """Random places along an axis, as a table. A power above 1 thins them toward its far end."""
    shares = np.prod([np.sort(np.random.default_rng(seed).random(count))] * power, axis=0)
    first, last = like.coordinates(0)[[0, -1]]
    return Field((first + (last - first) * shares)[:, None].astype(np.float32))


if __name__ == "__main__":
    script(places)
