"""A tapered chirp, and its inverse interpolation from random places with B-splines."""

import numpy as np

from helicoid.arrays import single
from helicoid.helix import HelixDivision
from helicoid.io import Axis, Field
from helicoid.operators import Interpolation, Pad
from helicoid.programs import as_filter, script
from helicoid.solvers import conjugate_directions
from helicoid.synthetics import twister_noise

LENGTH = 80


def _chirp(position: np.ndarray) -> np.ndarray:
    square = ((position.astype(np.float64) - 40) / 20) ** 2
    return single(np.cos(8 * square) * np.exp(-square) / 2)


def nodes(*, count: int) -> Field:
    """The chirp at even steps."""
    axis = Axis(0, LENGTH / (count - 1), "Position")
    return Field(_chirp(axis.step * np.arange(count)), [axis], "Amplitude")


def points(*, count: int, seed: int) -> Field:
    """The chirp at random places, as a table."""
    places = single(LENGTH * twister_noise((count, 1), seed, uniform=True))
    return Field(np.hstack([places, _chirp(places)]), label="Amplitude")


def models(
    points: Field, truth: Field, filter: Field, *, degree: int, epsilon: float, iterations: int
) -> Field:
    """The model on the truth's nodes after each step, conjugate to all the earlier ones."""
    pad = Pad(truth.shape, [(2, 2)])  # there are no splines beyond the mesh
    at_points, at_nodes = (
        Interpolation(2 + positions, pad.data_shape, degree=degree) @ pad
        for positions in (truth.positions(points.values), np.arange(truth.shape[0]))
    )
    solution = conjugate_directions(
        at_points,
        points.values[:, 1].astype(np.float64),
        preconditioner=HelixDivision(as_filter(filter), truth.shape),
        epsilon=epsilon,
        data_space=True,
        iterations=iterations,
        memory=iterations,
        snapshots=range(1, iterations + 1),
    )
    samples = single([at_nodes @ model for model in solution.snapshots])
    return Field(samples, [Axis(1, 1, "Iteration"), *truth.axes], truth.label)


if __name__ == "__main__":
    script(nodes, points, models)
