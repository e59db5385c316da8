"""A survey of a cube at scattered places, and its binning."""

import numpy as np

from helicoid.arrays import settle
from helicoid.io import Axis, Field
from helicoid.methods import bin_mean
from helicoid.programs import script


def places(grid: Field, *, count: int, seed: int) -> Field:
    """Rows of x, y, scattered evenly between the outer nodes of a grid with unit steps."""
    return Field(np.random.default_rng(seed).random((count, 2)) * (np.array(grid.shape[::-1]) - 1))


def record(cube: Field, places: Field) -> Field:
    """Traces at those places, from the cube's cosine series, which favours no kind of spline."""
    weights = []
    for position, size in zip(places.values.T[::-1], cube.shape, strict=False):
        wavenumbers = np.pi * np.arange(size) / size
        there, nodes = (np.cos(np.outer(x + 0.5, wavenumbers)) for x in (position, np.arange(size)))
        weights.append((2 * there @ nodes.T - 1) / size)
    traces = np.einsum("ny,nx,yxt->nt", *weights, cube.values.astype(np.float64), optimize=True)
    return Field(settle(traces), [Axis(label="Trace"), cube.axes[2]])


def bin_traces(traces: Field, places: Field, cube: Field) -> Field:
    """The mean of the traces nearest to each node of the cube."""
    return cube.like(bin_mean(places.values[:, ::-1], traces.values, cube.shape))


if __name__ == "__main__":
    script(places, record, bin_traces)
