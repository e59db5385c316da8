"""Filling with the edge rule of Fomel's programs."""

import numpy as np

from helicoid.helix import convolution
from helicoid.io import Field
from helicoid.methods import fill_missing
from helicoid.operators import Diagonal
from helicoid.programs import as_filter, script


def fill(bins: Field, filter: Field, *, iterations: int) -> Field:
    """The fill at the start and after each iteration.

    By an accident of those programs, the leading 1 still acts where the filter overhangs an edge.
    """
    taps = as_filter(filter)
    overhangs = ~taps.valid_outputs(np.ones(bins.shape, bool))
    roughener = convolution(taps, bins.shape, "internal") + Diagonal(overhangs)
    steps = range(iterations + 1)
    return bins.like(
        fill_missing(bins.values, roughener, iterations=iterations, snapshots=steps).snapshots
    )


if __name__ == "__main__":
    script(fill)
