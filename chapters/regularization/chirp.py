"""Inverse interpolation with splines of two degrees, and how fast it nears a known function."""

import numpy as np

from helicoid.arrays import single
from helicoid.helix import HelixDivision
from helicoid.io import Axis, Field
from helicoid.operators import Interpolation, Pad
from helicoid.programs import as_filter, script
from helicoid.solvers import conjugate_directions
from helicoid.synthetics import twister_noise

EDGE = 8  # nodes at each end that the error leaves out


def places(*, count: int, seed: int, length: float) -> Field:
    """Random places from 0 to `length`, as a table."""
    return Field(single(length * twister_noise((count, 1), seed, uniform=True)))


def errors(
    points: Field, truth: Field, filter: Field, *, degree: int, epsilon: float, iterations: int
) -> Field:
    """The model's distance from the truth after each step, conjugate to all the earlier ones."""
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
    misses = np.array([at_nodes @ model for model in solution.snapshots]) - truth.values
    distances = np.sqrt(np.square(misses[:, EDGE:-EDGE]).sum(axis=1))
    return Field(single(distances), [Axis(1, 1, "Iteration")], "Model error")


if __name__ == "__main__":
    script(places, errors)
