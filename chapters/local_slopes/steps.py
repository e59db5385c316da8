"""One-off steps of this chapter."""

import numpy as np

from helicoid.arrays import settle, single
from helicoid.io import Axis, Field
from helicoid.methods import bin_mean
from helicoid.operators.destruction import shift_taps
from helicoid.programs import script


def phase(*, slope: float) -> Field:
    """The phase of an exact delay, and of the all-pass filters of 3 and of 5 points."""
    frequency = Axis(0, np.pi / 200, "Frequency", "radians per sample")
    omega = frequency.step * np.arange(200)
    curves = [slope * omega]
    for points in (3, 5):
        powers = np.exp(1j * np.outer(omega, np.arange(points) - points // 2))
        curves.append(2 * np.unwrap(np.angle(powers @ shift_taps(slope, points))))
    return Field(single(curves), [Axis(), frequency], "Phase", "radians")


def side_by_side(cube: Field) -> Field:
    """The lines of a cube as one section, whose first axis counts lines."""
    lines = Axis(0.5 / cube.shape[1] - 0.5, 1 / cube.shape[1], cube.axes[0].label)
    return Field(cube.values.reshape(-1, cube.shape[2]), [lines, cube.axes[2]])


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


def along_y(filter: Field) -> Field:
    """Turn a filter in (x, time) into one in (y, time) of a cube."""
    return Field(filter.values[:, None], [filter.axes[0], Axis(), filter.axes[1]])


if __name__ == "__main__":
    script(phase, side_by_side, places, record, bin_traces, along_y)
