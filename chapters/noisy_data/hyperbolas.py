"""Point scatterers, [x, time], seen by a few receivers."""

import math

import numpy as np

from helicoid.io import Field
from helicoid.operators import Operator, TriangleSmoothing, diffraction
from helicoid.programs import script
from helicoid.solvers import hyperbolic_directions

VELOCITY = 2 / 3  # traces per sample


def _echoes(shape: tuple[int, ...], receivers: np.ndarray) -> Operator:
    hyperbolas = diffraction(receivers, np.arange(shape[0]), np.arange(shape[1]), VELOCITY)
    return TriangleSmoothing(hyperbolas.data_shape, (1, 2)) @ hyperbolas


def record(scatterers: Field) -> Field:
    """The echoes at every trace."""
    echoes = _echoes(scatterers.shape, np.arange(scatterers.shape[0]))
    return scatterers.like(echoes @ scatterers.values)


def invert(data: Field, *, epsilon: float, iterations: int, threshold: float = math.inf) -> Field:
    """The scatterers that explain the live traces (equations 7.53 and 7.54)."""
    live = np.flatnonzero(~np.isnan(data.values[:, 0]))
    solution = hyperbolic_directions(
        _echoes(data.shape, live),
        data.values[live],
        iterations=iterations,
        epsilon=epsilon,
        model_threshold=threshold,
    )
    return data.like(solution.model)


if __name__ == "__main__":
    script(record, invert)
