"""Maps from readings along tracks, whose level drifts or jumps from one track to the next.

Readings are in the order in which they were taken. After Claerbout, "Image Estimation by Example".
"""

import math
from dataclasses import dataclass

import numpy as np

from helicoid.arguments import Flags, Gappy, Limit, Samples, checked, need_axes
from helicoid.arrays import Array, ShapeLike, as_floating
from helicoid.operators.base import Identity, Operator, fitted
from helicoid.operators.blocks import Block
from helicoid.operators.calculus import CausalIntegration, Difference
from helicoid.operators.elementary import Diagonal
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


@checked
def track_numbers(positions: Samples) -> Array:
    """Number the tracks from 0, and give each point the number of its own."""
    need_axes(positions=(positions, "point ..."))
    points = np.asarray(positions, np.float64).reshape(np.shape(positions)[0], -1)
    placed = np.isfinite(points).all(axis=1)  # the others stay on the track before them
    steps = np.zeros(len(points) - 1)
    lengths = np.sqrt(np.square(np.diff(points[placed], axis=0)).sum(axis=1))
    steps[np.flatnonzero(placed)[1:] - 1] = lengths
    usual = np.median(steps[steps > 0]) if (steps > 0).any() else 0.0
    return np.concatenate([[0], np.cumsum(steps > JUMP * usual)])


@checked
def track_derivative(positions: Samples, known: Flags) -> Operator:
    """The step from each reading to the next; zero at a track's end, or if either is not known."""
    need_axes(positions=(positions, "point ..."), known=(known, "point"))
    good = np.asarray(known, bool)
    joined = good[:-1] & good[1:] & (np.diff(track_numbers(positions)) == 0)
    return Diagonal(np.append(joined, False)) @ Difference(good.shape)


@checked
def fit_tracks(
    positions: Samples,
    values: Gappy,
    shape: ShapeLike,
    *,
    iterations: Limit,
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
    need_axes(positions=(positions, "point ..."), values=(values, "point"))
    data, sampling = as_floating(values), Interpolation(positions, shape)
    known = sampling.inside & ~np.isnan(data)
    if not known.any():
        raise ValueError("no point with a value lies inside the grid")
    spreader = fitted(
        preconditioner or Identity(shape), "preconditioner", data=sampling.model_shape
    )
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
