"""The kinds of interpolation: their weights W(x), and the prefilter that a basis needs.

Between two samples each weight is a polynomial, or is within 1e-9 of one. The polynomials are found
in plain arithmetic, without the system's sine, so that they have the same bits on every CPU.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from helicoid.arrays import Array, Shape
from helicoid.kernels.interpolants import factor_bands, interpolate, read_cubics, solve_bands

Kind = Literal["nearest", "linear", "lagrange", "cubic", "kaiser", "muir", "spline", "rough-cubic"]
Ends = Literal["mirror", "zero"]

FIXED = {"nearest": 1, "linear": 2, "cubic": 4, "rough-cubic": 4}  # the points that each takes
USUAL = {"lagrange": 4, "spline": 4, "kaiser": 8, "muir": 8}
MOST_POINTS = 32
SINC_POWERS = 16


class Interpolant:
    """One kind of interpolation, along the leading axes of grids of these `sizes`."""

    def __init__(self, kind: Kind, points: int | None, ends: Ends, sizes: Shape) -> None:
        if kind not in get_args(Kind):
            raise ValueError(f"kind must be one of {', '.join(get_args(Kind))}, not {kind!r}")
        if ends not in get_args(Ends):
            raise ValueError(f"ends must be mirror or zero, not {ends!r}")
        self.points = (FIXED | USUAL)[kind] if points is None else int(points)
        if self.points != FIXED.get(kind, self.points):
            raise ValueError(f"{kind} interpolation takes {FIXED[kind]} points, not {points}")
        if not 1 <= self.points <= MOST_POINTS:
            raise ValueError(f"points must be from 1 to {MOST_POINTS}, not {points}")
        if kind in ("kaiser", "muir") and self.points % 2:
            raise ValueError(f"a {kind} sinc takes an even number of points, not {points}")
        self.sizes, self.mirrored = sizes, ends == "mirror"
        self._table, self._factors = _polynomials(kind, self.points), []
        if kind in ("spline", "rough-cubic") and self.points > 2:
            lags = range((self.points + 1) // 2)
            taps = [float(_weight(kind, self.points, Fraction(lag))) for lag in lags]
            self._factors = [_factored(taps, size, self.mirrored) for size in sizes]

    def reaches(self, positions: Array) -> Array:
        """Whether each row of positions is read from the grid."""
        margin, inside = 0.5 if self.mirrored else self.points / 2, np.ones(len(positions), bool)
        for places, size in zip(positions.T, self.sizes, strict=True):
            inside &= (places >= -margin) & (places < size - 1 + margin)
        return inside

    def read(self, positions: Array, grids: Array, out: Array) -> None:
        """Interpolate. `positions` is [grid, point, axis], and the grids lie one after another."""
        grids = grids.copy() if self._factors else grids
        self._prefilter(grids, len(positions))
        is_map = grids.shape == self.sizes and grids.ndim == 2 and grids.dtype.kind == "f"
        if not (is_map and self._table.shape == (4, 4) and min(self.sizes) >= 4):
            self._run(positions, grids, out, adjoint=False)
            return
        read_cubics(self._table, positions[0], grids, out)
        if (rest := np.flatnonzero(np.isnan(out))).size:  # by an edge, or by a missing sample
            values = np.empty(rest.size, out.dtype)
            self._run(positions[:, rest], grids, values, adjoint=False)
            out[rest] = values

    def spread(self, positions: Array, values: Array, out: Array) -> None:
        """The adjoint of `read`."""
        out.fill(0)
        self._run(positions, out, values, adjoint=True)
        self._prefilter(out, len(positions))  # which is symmetric

    def _prefilter(self, grids: Array, count: int) -> None:
        reals = grids.reshape(-1).view(grids.real.dtype)
        for axis, factors in enumerate(self._factors):
            before = count * math.prod(self.sizes[:axis])
            solve_bands(factors, reals.reshape(before, self.sizes[axis], -1))

    def _run(self, positions: Array, grids: Array, values: Array, *, adjoint: bool) -> None:
        count, run, axes = positions.shape
        real, sizes = grids.real.dtype, np.array(self.sizes, np.int64)
        grids = grids.reshape(count * math.prod(self.sizes), -1).view(real)
        values = values.reshape(count * run, -1).view(real)
        places = np.ascontiguousarray(positions).reshape(-1, axes)
        interpolate(self._table, places, sizes, run, self.mirrored, adjoint, grids, values)


def _weight(kind: Kind, points: int, x: Fraction) -> Fraction:
    """W(x), for x from -points / 2 up to points / 2."""
    size, half = abs(x), Fraction(points, 2)
    if kind == "cubic":
        return (3 * size**3 - 5 * x * x + 2) / 2 if size < 1 else (1 - size) * (2 - size) ** 2 / 2
    if kind == "rough-cubic":
        inner, outer = 10 - 13 * x * x + 6 * size**3, (2 - size) ** 2 * (5 - 2 * size)
        return (inner if size < 1 else outer) / 16
    if kind == "kaiser":  # whose parameter is half the points: 4 for 8, as in Fomel's thesis
        return Fraction(_sinc(x) * _bessel(half * half - x * x) / _bessel(half * half))
    if kind == "muir":  # sinc x times u / tan u, by the sine of the double angle
        return Fraction(_sinc(x) * _sinc(x / half) / _sinc(x / points) / _sinc(x / points))
    if kind == "spline" and points > 1:
        powers = (max(half - size - k, Fraction(0)) ** (points - 1) for k in range(points + 1))
        terms = ((-1) ** k * math.comb(points, k) * power for k, power in enumerate(powers))
        return Fraction(sum(terms)) / math.factorial(points - 1)
    first = math.floor(x + 1 - half)  # of the nodes nearest to x, among which ours is 0
    others = (node for node in range(first, first + points) if node)
    return Fraction(math.prod((node - x) / node for node in others))


def _sinc(x: Fraction) -> float:
    if not x:
        return 1.0
    angle = math.pi * float(x - round(x))
    term = sine = angle
    for n in range(2, 26, 2):
        term *= -angle * angle / (n * (n + 1))
        sine += term
    return (-sine if round(x) % 2 else sine) / (math.pi * float(x))


def _bessel(square: Fraction) -> float:
    """I₀ of the root of a number."""
    term = total = 1.0
    for n in range(1, 50):
        term *= float(square) / (4 * n * n)
        total += term
    return total


@lru_cache
def _polynomials(kind: Kind, points: int) -> Array:
    """Each tap's weight as a polynomial in the fraction, by Newton's divided differences."""
    count = SINC_POWERS if kind in ("kaiser", "muir") else points
    nodes, rows = [Fraction(n, count) for n in range(count)], []
    for tap in range(points):
        steps = [_weight(kind, points, node + Fraction(points - 2, 2) - tap) for node in nodes]
        for order in range(1, count):
            for n in range(count - 1, order - 1, -1):
                steps[n] = (steps[n] - steps[n - 1]) / nodes[order]
        powers: list[Fraction] = []
        for node, step in zip(nodes[::-1], steps[::-1], strict=True):
            powers = [
                a - node * b for a, b in zip([*powers, step], [Fraction(0), *powers], strict=True)
            ]
        rows.append(list(map(float, powers)))
    return np.array(rows)


def _factored(taps: list[float], size: int, mirrored: bool) -> Array:
    """The matrix that turns coefficients into samples, factored. `taps` start at lag 0."""
    bands, rows = np.zeros((size, len(taps))), np.arange(size)
    for lag in range(1 - len(taps), len(taps)):
        folded = (rows + lag) % (2 * size)
        columns = np.minimum(folded, 2 * size - 1 - folded)
        kept = (columns <= rows) & (mirrored | (columns == rows + lag))
        bands[rows[kept], (rows - columns)[kept]] += taps[abs(lag)]
    factor_bands(bands)
    return bands
