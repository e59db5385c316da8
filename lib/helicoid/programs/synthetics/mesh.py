"""Make a grid of zeros, for other commands to fill.

Example:
    helicoid mesh --shape 440 280 --region 198 212 233 257 --labels North East -o grid.h5
"""

from typing import Annotated

import numpy as np

from helicoid.arrays import as_shape
from helicoid.io.field import Field
from helicoid.programs.arrays import label


def run(
    *,
    shape: Annotated[list[int], "the number of samples on each axis"],
    region: Annotated[
        list[float] | None, "XMIN XMAX [YMIN YMAX]: the outer edges of the cells, last axis first"
    ] = None,
    origin: label.Origins = None,
    step: label.Steps = None,
    labels: label.Labels = None,
    units: label.Units = None,
) -> Field:
    zeros = Field(np.zeros(as_shape(shape), np.float32))
    if region is not None:
        if len(region) != 2 * len(shape) or origin or step:
            raise ValueError("--region takes two numbers for each axis, and no --origin or --step")
        low, high = np.reshape(region, (-1, 2))[::-1].T
        cell = (high - low) / shape
        origin, step = (low + cell / 2).tolist(), cell.tolist()
    return label.run(zeros, origin=origin, step=step, labels=labels, units=units)
