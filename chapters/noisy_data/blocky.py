"""Interval velocity from picks of RMS velocity (equations 7.57 and 7.58)."""

import math
from functools import partial

import numpy as np

from helicoid.io import Field
from helicoid.methods import interval_velocity
from helicoid.programs import script
from helicoid.solvers import hyperbolic_directions


def pick(layers: Field, jitter: Field) -> Field:
    """RMS velocities with small errors. Picking fails now and then, and more often at depth."""
    squares = layers.values.astype(np.float64) ** 2
    exact = np.sqrt(np.cumsum(squares) / np.arange(1, squares.size + 1))
    fails = np.abs(np.roll(jitter.values, 7)) > np.where(layers.coordinates(0) < 2.7, 2.2, 1)
    return layers.like((exact + jitter.values * np.where(fails, 0.3, 0.005)).astype(np.float32))


def invert(
    picks: Field, *, epsilon: float, threshold: float = math.inf, model_threshold: float = math.inf
) -> Field:
    """The thresholds are on the misfit of squared velocity, and on its jumps."""
    solver = partial(hyperbolic_directions, threshold=threshold, model_threshold=model_threshold)
    found = interval_velocity(picks.values, epsilon=epsilon, iterations=3000, solver=solver)
    return picks.like(found.astype(np.float32))


if __name__ == "__main__":
    script(pick, invert)
