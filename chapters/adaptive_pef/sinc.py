"""Band-limited interpolation, which is exact for data that are not aliased."""

import numpy as np

from helicoid.arrays import settle
from helicoid.io import Field
from helicoid.programs import script


def sinc(gappy: Field) -> Field:
    """Fill every second trace from all of the even ones."""
    given = gappy.values[::2].astype(np.float64)
    weights = np.sinc(np.arange(gappy.shape[0])[:, None] / 2 - np.arange(len(given)))
    return gappy.like(settle(weights @ given))


if __name__ == "__main__":
    script(sinc)
