"""Made-up data along the border of a map."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Field
from helicoid.programs import script


def border(bins: Field, *, power: int) -> Field:
    """Set each empty border bin to the mean of the known ones, weighted by distance^-power."""
    values, known = bins.values.copy(), ~np.isnan(bins.values)
    wanted = ~known
    wanted[1:-1, 1:-1] = False
    squares = np.square(np.argwhere(wanted)[:, None] - np.argwhere(known)).sum(axis=-1)
    weights = squares ** (-power / 2)
    values[wanted] = single((weights * values[known]).sum(axis=1) / weights.sum(axis=1))
    return bins.like(values)


if __name__ == "__main__":
    script(border)
