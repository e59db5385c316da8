"""Separable interpolation with weights that are polynomials in a point's fraction of a sample.

table[tap] holds the coefficients of one weight, highest power first. Points are taken a block at a
time, and each tap runs over the whole block, so that many reads are under way at once.
A weight of zero is no weight, so a NaN does not pass through it.
"""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel

BLOCK = 128


@kernel
def _stencil(
    table: Array, places: Array, size: int, mirrored: bool, nodes: Array, weights: Array
) -> None:
    """Fill [tap, point] with the nodes and weights along one axis."""
    taps, count = len(table), len(places)
    margin = 0.5 if mirrored else taps / 2
    fractions, firsts, lives = np.empty(count), np.empty(count, np.int64), np.empty(count)
    for p in range(count):
        inside = -margin <= places[p] < size - 1 + margin
        shifted = (places[p] if inside else 0.0) - (taps - 2) / 2
        first = np.floor(shifted)
        firsts[p], fractions[p], lives[p] = np.int64(first), shifted - first, inside
    for tap in range(taps):
        weight, node = weights[tap], nodes[tap]
        weight[:count] = table[tap, 0]
        for power in range(1, table.shape[1]):
            coefficient = table[tap, power]
            for p in range(count):
                weight[p] = weight[p] * fractions[p] + coefficient
        for p in range(count):
            weight[p] *= lives[p]
            node[p] = firsts[p] + tap
    for p in range(count):
        if firsts[p] < 0 or firsts[p] + taps > size:
            for tap in range(taps):
                beyond = not 0 <= nodes[tap, p] < size
                folded = nodes[tap, p] % (2 * size)
                nodes[tap, p] = min(folded, 2 * size - 1 - folded)
                if beyond and not mirrored:
                    weights[tap, p] = 0.0


@kernel
def interpolate(
    table: Array,
    positions: Array,
    sizes: Array,
    run: int,
    mirrored: bool,
    adjoint: bool,
    grid: Array,
    points: Array,
) -> None:
    """Read `points` from `grid`, or with `adjoint` add them to it. Both are [place, column].

    `grid` holds one grid of these `sizes` for each `run` of points, one after another.
    """
    axes, taps, whole = len(sizes), len(table), np.prod(sizes)
    nodes, weights = np.empty((axes, taps, BLOCK), np.int64), np.empty((axes, taps, BLOCK))
    bases, rows, shares = np.empty(BLOCK, np.int64), np.empty(BLOCK, np.int64), np.empty(BLOCK)
    sums = np.empty((BLOCK, points.shape[1]))
    for start in range(0, len(points), BLOCK):
        count = min(BLOCK, len(points) - start)
        for axis in range(axes):
            places = positions[start : start + count, axis]
            _stencil(table, places, sizes[axis], mirrored, nodes[axis], weights[axis])
        bases[:] = start // run * whole
        if start // run != (start + count - 1) // run:
            for p in range(count):
                bases[p] = (start + p) // run * whole
        for p in range(count):
            for column in range(points.shape[1]):
                sums[p, column] = points[start + p, column] if adjoint else 0.0
        for line in range(taps ** (axes - 1)):  # each line of taps along the last axis
            for p in range(count):
                rows[p], shares[p] = bases[p], 1.0
            rest, stride = line, sizes[axes - 1]
            for axis in range(axes - 2, -1, -1):
                tap, rest = rest % taps, rest // taps
                for p in range(count):
                    rows[p] += stride * nodes[axis, tap, p]
                    shares[p] *= weights[axis, tap, p]
                stride *= sizes[axis]
            for tap in range(taps):
                node, weight = nodes[axes - 1, tap, :count], weights[axes - 1, tap]
                _add_tap(rows, node, shares, weight, adjoint, grid, sums)
        if not adjoint:
            for p in range(count):
                for column in range(points.shape[1]):
                    points[start + p, column] = sums[p, column]


@kernel
def _add_tap(
    rows: Array,
    nodes: Array,
    shares: Array,
    weights: Array,
    adjoint: bool,
    grid: Array,
    sums: Array,
) -> None:
    if grid.shape[1] == 1 and not adjoint:
        values, totals = grid.reshape(-1), sums.reshape(-1)
        for p in range(len(nodes)):
            weight = shares[p] * weights[p]
            term = weight * values[np.uint64(rows[p] + nodes[p])]
            totals[p] += term if weight else 0.0
        return
    for p in range(len(nodes)):
        cell, weight = np.uint64(rows[p] + nodes[p]), shares[p] * weights[p]
        if weight and adjoint:
            for column in range(grid.shape[1]):
                grid[cell, column] += weight * sums[p, column]
        elif weight:
            for column in range(grid.shape[1]):
                sums[p, column] += weight * grid[cell, column]


@kernel
def read_cubics(table: Array, positions: Array, grid: Array, out: Array) -> None:
    """The commonest case, unrolled: four taps of cubics on a real map, away from its edges.

    It leaves NaN for the other points.
    """
    height, width = grid.shape
    values, corners = grid.reshape(-1), np.empty(BLOCK, np.uint64)
    down, across, fractions = np.empty((4, BLOCK)), np.empty((4, BLOCK)), np.zeros((2, BLOCK))
    one, two, three, row = np.uint64(1), np.uint64(2), np.uint64(3), np.uint64(width)
    for start in range(0, len(out), BLOCK):
        places, results = positions[start : start + BLOCK], out[start : start + BLOCK]
        for p in range(len(places)):
            y, x = places[p, 0], places[p, 1]
            inside = (y >= 1) & (y < height - 2) & (x >= 1) & (x < width - 2)
            y, x = (y, x) if inside else (1.0, 1.0)
            corners[p] = np.int64(y - 1) * width + np.int64(x - 1)
            fractions[0, p] = y - np.floor(y) if inside else np.nan
            fractions[1, p] = x - np.floor(x)
        for tap in range(4):
            a, b, c, d = table[tap, 0], table[tap, 1], table[tap, 2], table[tap, 3]
            _cubic(a, b, c, d, fractions[0], down[tap])
            _cubic(a, b, c, d, fractions[1], across[tap])
        sums = np.zeros(BLOCK)
        for tap in range(4):
            for p in range(len(places)):
                at = corners[p] + np.uint64(tap) * row
                near = across[0, p] * values[at] + across[1, p] * values[at + one]
                far = across[2, p] * values[at + two] + across[3, p] * values[at + three]
                sums[p] += down[tap, p] * (near + far)
        for p in range(len(places)):
            results[p] = sums[p]


@inlined
def _cubic(a: float, b: float, c: float, d: float, x: Array, out: Array) -> None:
    for p in range(BLOCK):
        out[p] = ((a * x[p] + b) * x[p] + c) * x[p] + d


@kernel
def factor_bands(bands: Array) -> None:
    """Replace a symmetric matrix by L and D of L D L'. bands[i, k] is the entry (i, i - k)."""
    reach = bands.shape[1] - 1
    for i in range(len(bands)):
        for k in range(min(reach, i), -1, -1):
            rest = bands[i, k]
            for m in range(k + 1, min(reach, i) + 1):
                rest -= bands[i, m] * bands[i - k, m - k] * bands[i - m, 0]
            bands[i, k] = rest / bands[i - k, 0] if k else rest


@kernel
def solve_bands(factors: Array, values: Array) -> None:
    """Divide values[before, :, after] by the matrix that `factor_bands` has factored."""
    before, count, after = values.shape
    if after >= 8:
        for plane in values:
            _solve_rows(factors, plane)
        return
    # Each sample waits for the one before it, so several lines are solved side by side.
    lines = np.zeros((count, 16), values.dtype)
    for column in range(after):
        for start in range(0, before, 16):
            for line in range(min(16, before - start)):
                for i in range(count):
                    lines[i, line] = values[start + line, i, column]
            _solve_rows(factors, lines)
            for line in range(min(16, before - start)):
                for i in range(count):
                    values[start + line, i, column] = lines[i, line]
            lines[:] = 0


@kernel
def _solve_rows(factors: Array, rows: Array) -> None:
    count, reach = len(rows), factors.shape[1] - 1
    for i in range(count):
        for k in range(1, min(reach, i) + 1):
            factor, row, other = factors[i, k], rows[i], rows[i - k]
            for n in range(len(row)):
                row[n] -= factor * other[n]
    for i in range(count - 1, -1, -1):
        row, inverse = rows[i], 1 / factors[i, 0]
        for n in range(len(row)):
            row[n] *= inverse
        for k in range(1, min(reach, count - 1 - i) + 1):
            factor, other = factors[i + k, k], rows[i + k]
            for n in range(len(row)):
                row[n] -= factor * other[n]
