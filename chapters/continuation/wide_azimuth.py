"""A made 3-D prestack survey, and the usual way to fill its empty bins."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.programs import script
from helicoid.synthetics import ricker


def survey(*, frequency: float) -> Field:
    """Three dipping planes after moveout, as [h2, h1, y2, y1, time] in 25 m bins.

    Over a plane whose zero-offset time t0 has the gradient p, the time is √(t0² - (h · p)²).
    """
    shape, cell = (3, 5, 24, 40, 150), 0.025
    axes = [
        Axis(-cell, cell, "Cross-line half-offset", "km"),
        Axis(0.2, cell, "In-line half-offset", "km"),
        Axis(0, cell, "Cross-line", "km"),
        Axis(0, cell, "In-line", "km"),
        Axis(0.3, 0.004, "Time", "s"),
    ]
    grid = Field(np.zeros(shape), axes)
    h2, h1, y2, y1, t = np.meshgrid(*map(grid.coordinates, range(5)), indexing="ij", sparse=True)
    for centre, p2, p1 in [(0.45, 0.05, 0.1), (0.62, -0.1, 0.45), (0.7, 0.15, -0.4)]:
        zero_offset = centre + p2 * (y2 - 0.3) + p1 * (y1 - 0.5)
        grid.values += ricker(t - np.sqrt(zero_offset**2 - (h2 * p2 + h1 * p1) ** 2), frequency)
    return grid.like(single(grid.values))


def wide_bin(data: Field) -> Field:
    """Fill each empty bin with the mean of the live offset bins at its midpoint, or with zero."""
    live = np.sum(~np.isnan(data.values), axis=(0, 1), dtype=np.float32)
    mean = np.nansum(data.values, axis=(0, 1)) / np.maximum(live, 1)
    return data.like(np.where(np.isnan(data.values), mean, data.values))


if __name__ == "__main__":
    script(survey, wide_bin)
