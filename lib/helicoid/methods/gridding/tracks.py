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
    """Split readings into tracks, wherever a step is far longer than usual.

    Parameters
    ----------
    positions : array_like
        A row for each reading, in the order in which they were taken.

    Returns
    -------
    ndarray
        The number of each reading's track, from 0.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.4.4.

    Examples
    --------
    >>> from helicoid.methods import track_numbers
    >>> track_numbers([0.0, 1.0, 2.0, 500.0, 501.0])
    array([0, 0, 0, 1, 1])
    """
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
    """The step from each reading to the next; zero at a track's end, or if either is not known.

    Parameters
    ----------
    positions : array_like
        A row for each reading, in the order in which they were taken.
    known : array_like of bool
        True for each reading that has a value.

    Returns
    -------
    Operator
        From the readings to their steps.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.4.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import track_derivative
    >>> steps = track_derivative([0.0, 1.0, 2.0, 500.0, 501.0], [True] * 5)
    >>> steps @ np.array([1.0, 2.0, 3.0, 11.0, 12.0])
    array([1., 1., 0., 1., 0.])
    """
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
    """Fit a map to readings along tracks, whose level drifts or jumps.

    With L linear interpolation, and C leaky integration along the readings::

        0 ≈ W (L P p + λ C q - d),  0 ≈ ε p,  0 ≈ ε q

    Parameters
    ----------
    positions : array_like
        A row for each point and a column for each axis of the grid, in samples.
    values : array_like
        d, in the order in which they were taken. NaN values are left out.
    shape : int or tuple of int
        The shape of the grid.
    iterations : int
        The most iterations to run.
    preconditioner : Operator, optional
        P, which makes the map from p.
    regularizer : Operator, optional
        An operator on p, whose output is kept small in place of p.
    epsilon : float, optional
        ε.
    data_space : bool, optional
        Regularize in data space, as the solvers' option of this name does.
    derivative : bool, optional
        Make W the `track_derivative`, which is blind to the level of each track.
    drift : float, optional
        λ. Above zero, the level is modelled as well.
    leak : float, optional
        That of C, a little under 1.
    threshold : float, optional
        Larger residuals count by their size, not by its square.

    Returns
    -------
    TrackFit
        `model` is the map. `modelled`, `drift` and `residual` have an entry for each reading, which
        is NaN if it was left out.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), sections 7.4.4 and 7.4.5.

    Examples
    --------
    >>> from helicoid.methods import fit_tracks
    >>> fit_tracks([0.0, 0.5, 1.0], [1.0, 2.0, 3.0], 2, iterations=5).model
    array([1., 3.])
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
