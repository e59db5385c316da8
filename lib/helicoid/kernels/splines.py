"""Interpolation by B-splines, after de Boor, "A practical guide to splines".

At a given sample a spline returns that sample, which in single precision often lies just half way
between two steps of `settle`. The last bit of the solve then decides the step. SciPy's last bit
depends on whether its BLAS and its compiler fuse products with sums; these loops never do.
"""

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel


@kernel
def basis(knots: Array, places: Array, first: Array, derivative: int, values: Array) -> None:
    """Fill values[place, j] with spline number first[place] + j there, or with a derivative."""
    degree = values.shape[1] - 1
    for p in range(places.size):
        x, row, last = places[p], values[p], first[p] + degree
        row[0] = 1.0
        for order in range(1, degree + 1):
            carried = 0.0
            for j in range(order):
                low, high = knots[last + j + 1 - order], knots[last + j + 1]
                if order <= degree - derivative:
                    share = row[j] / (high - low)
                    row[j] = carried + share * (high - x)
                    carried = share * (x - low)
                else:
                    share = order * row[j] / (high - low)
                    row[j] = carried - share
                    carried = share
            row[order] = carried


@kernel
def solve_banded(bands: Array, by_reciprocal: bool, right: Array) -> None:
    """Replace `right` by the solution, by Gauss's elimination with exchanges of rows.

    For a matrix with k diagonals on each side, bands[i, k + j - i] is its entry (i, j), and k more
    columns of zeros make room for the exchanges.
    """
    count, k = len(bands), bands.shape[1] // 3
    for j in range(count):
        below, reach = min(k, count - 1 - j), min(2 * k, count - 1 - j)
        pivot = 0
        for i in range(1, below + 1):
            if abs(bands[j + i, k - i]) > abs(bands[j + pivot, k - pivot]):
                pivot = i
        if pivot:
            _exchange(bands[j, k : k + reach + 1], bands[j + pivot, k - pivot :])
            _exchange(right[j], right[j + pivot])
        inverse = 1.0 / bands[j, k]
        for i in range(1, below + 1):
            factor = bands[j + i, k - i] * inverse
            for n in range(1, reach + 1):
                bands[j + i, k - i + n] -= factor * bands[j, k + n]
            for n in range(right.shape[1]):
                right[j + i, n] -= factor * right[j, n]
    for j in range(count - 1, -1, -1):
        diagonal = bands[j, k]
        for n in range(right.shape[1]):
            right[j, n] = (
                right[j, n] * (1.0 / diagonal) if by_reciprocal else right[j, n] / diagonal
            )
        for i in range(1, min(2 * k, j) + 1):
            factor = bands[j - i, k + i]
            for n in range(right.shape[1]):
                right[j - i, n] -= factor * right[j, n]


@inlined
def _exchange(one: Array, other: Array) -> None:
    for n in range(one.size):
        one[n], other[n] = other[n], one[n]
