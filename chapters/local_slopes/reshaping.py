"""The same samples on other axes."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.programs import script


def side_by_side(cube: Field) -> Field:
    """The first 12 lines of a cube as one section, whose first axis counts lines from 1."""
    lines = Axis(0.5 + 0.5 / cube.shape[1], 1 / cube.shape[1], cube.axes[0].label)
    return Field(cube.values[:12].reshape(-1, cube.shape[2]), [lines, cube.axes[2]])


def dividers(cube: Field) -> Field:
    """The lines between them, as a table in which NaN lifts the pen."""
    first, last = cube.coordinates(2)[[0, -1]]
    return Field(single([(n + 0.5, time) for n in range(1, 12) for time in (first, last, np.nan)]))


def block_means(slopes: Field, *, block: list[int]) -> Field:
    """The mean of each wave's slope in blocks of traces and samples."""
    waves, traces, samples = slopes.shape
    blocks = slopes.values.reshape(
        waves, traces // block[0], block[0], samples // block[1], block[1]
    )
    axes = [
        Axis((n - 1) / 2, n, axis.label, axis.unit)
        for n, axis in zip(block, slopes.axes[1:], strict=True)
    ]
    means = single(blocks.mean(axis=(2, 4), dtype=np.float64))
    return Field(means, [slopes.axes[0], *axes], slopes.label, slopes.unit)


if __name__ == "__main__":
    script(side_by_side, dividers, block_means)
