"""The spline through given samples, with the same bits on every CPU."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.splines import basis, solve_banded


def spline_at(wanted: Array, given: Array, values: Array, degree: int | None = None) -> Array:
    """Interpolate along the first axis, in double precision, from places that rise.

    The spline is the natural cubic, or else has an odd `degree` and no knots at the first and last
    few places ("not a knot"). Past either end its outer piece goes on.
    """
    is_complex = np.iscomplexobj(values)
    kind = np.complex128 if is_complex else np.float64
    right = np.array(values, kind, order="C").reshape(len(values), -1).view(np.float64)
    given, natural = np.array(given, np.float64), degree is None
    degree = degree or 3
    spared = 1 if natural else (degree + 1) // 2
    knots = np.r_[[given[0]] * (degree + 1), given[spared:-spared], [given[-1]] * (degree + 1)]

    first, rows = _splines_at(given, knots, degree)
    if natural:  # one more equation at each end: no curvature
        ends, curvatures = _splines_at(given[[0, -1]], knots, degree, derivative=2)
        first = np.r_[ends[0], first, ends[1]]
        rows = np.vstack([curvatures[0], rows, curvatures[1]])
        right = np.pad(right, ((1, 1), (0, 0)))
    bands = np.zeros((len(rows), 3 * degree + 1))
    diagonals = degree + first - np.arange(len(rows))
    np.put_along_axis(bands, diagonals[:, None] + np.arange(degree + 1), rows, axis=1)
    solve_banded(bands, is_complex, right)  # LAPACK's complex routine multiplies by reciprocals

    first, rows = _splines_at(np.array(wanted, np.float64).ravel(), knots, degree)
    result = np.zeros((len(rows), right.shape[1]))
    for j in range(degree + 1):
        result += rows[:, j, None] * right[first + j]
    return result.view(kind).reshape(np.shape(wanted) + values.shape[1:])


def _splines_at(
    places: Array, knots: Array, degree: int, derivative: int = 0
) -> tuple[Array, Array]:
    """For each place, the number of the first spline that is not zero there, and their values."""
    first = np.searchsorted(knots[degree + 1 : -degree - 1], places, side="right")
    values = np.empty((places.size, degree + 1))
    basis(knots, places, first, derivative, values)
    return first, values
