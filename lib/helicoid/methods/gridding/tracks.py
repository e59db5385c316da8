"""Maps from readings along tracks, whose level drifts or jumps from one track to the next.

Readings are in the order in which they were taken. After Claerbout, "Image Estimation by Example".
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, ShapeLike, as_floating
from helicoid.operators.base import Operator
from helicoid.operators.blocks import Block
from helicoid.operators.calculus import CausalIntegration, Difference
from helicoid.operators.elementary import Diagonal, Identity
from helicoid.operators.interpolation import Interpolation
from helicoid.solvers.directions import conjugate_directions
from helicoid.solvers.problem import Options
from helicoid.solvers.robust import hyperbolic_directions

JUMP = 10.0  # a step this many times the usual one starts a new track


@dataclass(frozen=True)
class TrackFit:
    """A map, and what it makes of each reading. A reading that was left out has NaN."""

    model: Array
    modelled: Array
    """The map at the readings."""
    drift: Array
    residual: Array
    """The map plus the drift, less the reading."""


def track_numbers(positions: ArrayLike) -> Array:
    """Number the tracks from 0, and give each point the number of its own."""
    points = np.asarray(positions, np.float64)
    steps = np.sqrt(np.square(np.diff(points.reshape(len(points), -1), axis=0)).sum(axis=1))
    usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0.0
    return np.concatenate([[0], np.cumsum(steps > JUMP * usual)])


def track_derivative(positions: ArrayLike, known: ArrayLike) -> Operator:
    """The step from each reading to the next; zero at a track's end, or if either is not known."""
    good = np.asarray(known, bool)
    joined = good[:-1] & good[1:] & (np.diff(track_numbers(positions)) == 0)
    return Diagonal(np.append(joined, False)) @ Difference(good.shape)


def fit_tracks(
    positions: ArrayLike,
    values: ArrayLike,
    shape: ShapeLike,
    *,
    iterations: int,
    preconditioner: Operator | None = None,
    regularizer: Operator | None = None,
    epsilon: float = 0.0,
    data_space: bool = False,
    derivative: bool = False,
    drift: float = 0.0,
    leak: float = 0.99,
    threshold: float = math.inf,
) -> TrackFit:
    """Fit 0 ≈ W (L P p + λ C q - d), with ε p and ε q small. Positions are in samples.

    L is linear interpolation. With `derivative`, W is the `track_derivative`, which is blind to the
    level of each track. With a `drift` λ, the level is modelled instead, by the integration C with
    its `leak`. Residuals above `threshold` count by their size and not by its square. A
    `regularizer` acts on p. `data_space` is as for the solvers.
    """
    data, sampling = as_floating(values), Interpolation(positions, shape)
    known = sampling.inside & ~np.isnan(data)
    if not known.any():
        raise ValueError("no point with a value lies inside the grid")
    spreader = preconditioner or Identity(shape)
    wander = drift * CausalIntegration(data.shape, leak=leak)
    fitting = Block([[sampling @ spreader, wander] if drift else [sampling @ spreader]])
    if regularizer and drift:
        regularizer = Block([[regularizer, None], [None, Identity(data.shape)]])
    weights = track_derivative(positions, known) if derivative else Diagonal(known)
    options = Options(
        weights=weights, regularizer=regularizer, epsilon=epsilon, data_space=data_space
    )
    given = np.where(known, data, 0)
    if math.isinf(threshold):
        solution = conjugate_directions(fitting, given, iterations=iterations, **options)
    else:
        solution = hyperbolic_directions(
            fitting, given, iterations=iterations, threshold=threshold, **options
        )
    parts = fitting.split_model(solution.model)
    model = spreader @ parts[0]
    level = wander @ parts[1] if drift else np.zeros_like(data)
    along = (np.where(known, part, np.nan) for part in (sampling @ model, level, solution.residual))
    return TrackFit(model, *along)
