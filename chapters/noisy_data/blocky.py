"""Interval velocity from picks of RMS velocity (equations 7.57 and 7.58)."""

import math
from functools import partial

import numpy as np

from helicoid.io import Field
from helicoid.methods import interval_velocity
from helicoid.programs import script
from helicoid.solvers import hyperbolic_directions


def invert(
    picks: Field, *, epsilon: float, threshold: float = math.inf, model_threshold: float = math.inf
) -> Field:
    """The thresholds are on the misfit of squared velocity, and on its jumps."""
    solver = partial(hyperbolic_directions, threshold=threshold, model_threshold=model_threshold)
    found = interval_velocity(picks.values, epsilon=epsilon, iterations=3000, solver=solver)
    return picks.like(found.astype(np.float32))


if __name__ == "__main__":
    script(invert)
