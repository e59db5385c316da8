"""Interval velocity from picks of RMS velocity (equations 7.57 and 7.58)."""

import math

import numpy as np

from helicoid.io import Field
from helicoid.operators import CausalIntegration, Diagonal, Difference
from helicoid.programs import script
from helicoid.solvers import hyperbolic_directions


def invert(
    picks: Field, *, epsilon: float, threshold: float = math.inf, model_threshold: float = math.inf
) -> Field:
    """The square of RMS velocity is the running mean of the square of interval velocity."""
    squares = np.square(picks.values, dtype=np.float64)
    integration = CausalIntegration(squares.shape)
    solution = hyperbolic_directions(
        Diagonal(1 / np.arange(1, squares.size + 1)) @ integration,
        squares,
        iterations=3000,
        preconditioner=integration,  # so that the unknowns are the jumps
        regularizer=Difference(squares.shape),
        epsilon=epsilon,
        threshold=threshold,
        model_threshold=model_threshold,
    )
    return picks.like(np.sqrt(solution.model.clip(0)).astype(np.float32))


if __name__ == "__main__":
    script(invert)
