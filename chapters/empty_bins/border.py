"""Made-up data along the border of a map."""

import numpy as np

from helicoid.io import Field
from helicoid.programs import script


def border(bins: Field, points: Field) -> Field:
    """Set each border bin to the mean of all the points, weighted by distance to the power -4."""
    values, frame = bins.values.copy(), np.ones(bins.shape, bool)
    frame[1:-1, 1:-1] = False
    east, north = np.meshgrid(bins.coordinates(1), bins.coordinates(0))
    x, y, heights = points.values.astype(np.float64).T
    weights = 1 / np.square(np.square(east[frame, None] - x) + np.square(north[frame, None] - y))
    values[frame] = (weights * heights).sum(axis=1) / weights.sum(axis=1)
    return bins.like(values)


if __name__ == "__main__":
    script(border)
