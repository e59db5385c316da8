"""Traces at irregular places, put on a grid with steering filters in each time slice."""

from collections.abc import Sequence

import numpy as np

from helicoid.arguments import Count, Finite, Gappy, Samples, checked
from helicoid.arrays import Array, ShapeLike, as_floating, as_shape, single
from helicoid.helix.banks import BankDivision, FilterBank
from helicoid.helix.planes import steering_filter
from helicoid.methods.basic.scattered import inverse_interpolation
from helicoid.operators.base import Operator
from helicoid.operators.elementary import Diagonal
from helicoid.operators.smoothing import RunningTriangle

DIRECTIONS = 16  # filters in the bank, over half a turn
DAMPING = 0.02  # keeps the recursion stable where the direction changes
MARGIN = 8  # empty columns that keep the helix from joining the two sides of a slice


@checked
def regularize_traces(
    positions: Samples,
    traces: Gappy,
    shape: ShapeLike,
    *,
    guide: Finite | None = None,
    radii: int | Sequence[int] = 8,
    across: float = 0.1,
    degree: int = 1,
    epsilon: float = 0.1,
    data_space: bool = False,
    iterations: Count = 30,
) -> Array:
    """Put traces from irregular places on a regular grid.

    It finds the cube whose B-spline fits the traces, and whose time slices are smooth.

    Parameters
    ----------
    positions : array_like
        The (y, x) of each trace, in samples of the grid.
    traces : array_like
        As [trace, time].
    shape : int or tuple of int
        The number of nodes along y and x.
    guide : array_like, optional
        A cube, such as the result without a guide. Time slices are then smooth along the strike of
        its events, and not alike in all directions.
    radii : int or sequence of int, optional
        The strike is averaged over so many samples.
    across : float, optional
        The weight of roughness normal to the strike.
    degree : int, optional
        That of the B-spline.
    epsilon : float, optional
        The weight of smoothness against fit.
    data_space : bool, optional
        Regularize in data space, as the solvers' option of this name does.
    iterations : int, optional
        The most iterations to run.

    Returns
    -------
    ndarray
        The cube, as [y, x, time].

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Plane-wave destruction and B-splines".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import regularize_traces
    >>> places = np.random.default_rng(0).uniform(0, 3, (30, 2))
    >>> regularize_traces(places, np.ones((30, 2)), (4, 4)).shape
    (4, 4, 2)
    """
    values, grid = as_floating(traces), as_shape(shape)
    if len(grid) != 2 or values.ndim != 2 or np.shape(positions) != (len(values), 2):
        raise ValueError(
            "give a 2-D grid, traces as [trace, time], and positions of two coordinates"
        )
    padded = (grid[0], grid[1] + MARGIN, values.shape[1])
    if guide is None:
        regions, across = np.zeros(padded, np.int64), 1.0
    elif np.shape(guide) != (*grid, values.shape[1]) or not np.isfinite(guide).all():
        raise ValueError(f"the guide must have shape {(*grid, values.shape[1])}, and no gaps")
    else:
        regions = np.pad(_strikes(as_floating(guide), radii), [(0, 0), (0, MARGIN), (0, 0)], "edge")
    places = np.asarray(positions, np.float64)
    solution = inverse_interpolation(
        np.where(places[:, 1:] < grid[1] - 0.5, places, -1),  # the margin is outside too
        values,
        padded,
        degree=degree,
        preconditioner=_spreader(regions, degree, across),
        epsilon=epsilon,
        data_space=data_space,
        iterations=iterations,
    )
    return np.ascontiguousarray(solution.model[:, : grid[1]])


def _strikes(guide: Array, radii: int | Sequence[int]) -> Array:
    """The direction in each slice along which the guide changes least, as its place in the bank."""
    smoothing, (dy, dx) = RunningTriangle(guide.shape, radii), np.gradient(guide, axis=(0, 1))
    sine, cosine = smoothing @ (-2 * dy * dx), smoothing @ (dx * dx - dy * dy)
    turns = single(np.arctan2(sine, cosine, dtype=np.float64) / (2 * np.pi))
    return np.asarray(np.rint(turns * DIRECTIONS).astype(np.int64) % DIRECTIONS)


def _spreader(regions: Array, degree: int, across: float) -> Operator:
    """Division by each sample's steering filter. No tap leaves its time slice."""
    angles = np.pi / DIRECTIONS * np.arange(regions.max() + 1)
    filters = [
        steering_filter(direction, degree=degree, across=across, damping=DAMPING)
        for direction in single([np.cos(angles), np.sin(angles)]).T.tolist()
    ]
    bank = np.array([each.coefficients for each in filters])
    offsets = np.pad(filters[0].offsets, [(0, 0), (0, 1)])
    division = BankDivision(FilterBank(offsets, bank / bank[:, :1], regions))
    return division @ Diagonal(1 / bank[regions, 0])
