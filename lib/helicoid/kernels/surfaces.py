"""Normal equations of a surface of quadratic B-splines, and their factor on the helix.

Coefficient (j, i) is sample j * width + i of the helix. A symmetric matrix is kept as `bands`, with
a row of 13 for each sample: itself, the next two, and five on each of the next two grid rows. Slot
5 dy + dx holds the offset (dy, dx). Every array ends in 2 * width + 2 spare samples, all zero.
"""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel
from helicoid.kernels.lanewise import plus, times
from helicoid.kernels.simd import LANES, load, store, zeros

BANDS = 13


@inlined
def _lag(slot: int, width: int) -> np.uint64:
    return np.uint64((slot + 2) // 5 * width + (slot + 2) % 5 - 2)


@inlined
def _splines(place: float, count: int) -> tuple[int, tuple[float, float, float]]:
    """The first of the three splines at a place, out of `count`, and their heights."""
    first = min(max(int(place), 0), count - 3)
    t = place - first
    return first, (0.5 * (1 - t) * (1 - t), 0.5 + t * (1 - t), 0.5 * t * t)


@kernel
def evaluate(model: Array, rows: int, width: int, points: Array, scale: float, out: Array) -> None:
    """The surface at `scale` times the points (y, x)."""
    for n in range(len(points)):
        j, down = _splines(scale * points[n, 0], rows)
        i, across = _splines(scale * points[n, 1], width)
        total = 0.0
        for a in range(3):
            for b in range(3):
                total += down[a] * across[b] * model[np.uint64((j + a) * width + i + b)]
        out[n] = total


@kernel
def spread(values: Array, rows: int, width: int, points: Array, scale: float, out: Array) -> None:
    """Add the adjoint of `evaluate` to `out`."""
    for n in range(len(points)):
        j, down = _splines(scale * points[n, 0], rows)
        i, across = _splines(scale * points[n, 1], width)
        for a in range(3):
            for b in range(3):
                out[np.uint64((j + a) * width + i + b)] += down[a] * across[b] * values[n]


@kernel
def add_points(
    weights: Array, rows: int, width: int, points: Array, scale: float, bands: Array
) -> None:
    """Add L* W L, where L is `evaluate`."""
    for n in range(len(points)):
        j, down = _splines(scale * points[n, 0], rows)
        i, across = _splines(scale * points[n, 1], width)
        d0, d1, d2 = down
        for b in range(3):
            top = np.uint64(j * width + i + b)
            middle, bottom = top + np.uint64(width), top + np.uint64(2 * width)
            for c in range(3):
                share, slot = weights[n] * across[b] * across[c], c - b
                if slot >= 0:
                    bands[top, slot] += share * d0 * d0
                    bands[middle, slot] += share * d1 * d1
                    bands[bottom, slot] += share * d2 * d2
                bands[top, slot + 5] += share * d0 * d1
                bands[middle, slot + 5] += share * d1 * d2
                bands[top, slot + 10] += share * d0 * d2


@kernel
def overlaps(first: Array, second: Array, out: Array) -> None:
    """Add ∫ first[i] second[i + k] to out[i, k + 2], from splines as [interval, point, spline]."""
    for a in range(3):
        for n in range(len(first)):
            for b in range(3):
                total = first[n, 0, a] * second[n, 0, b] + first[n, 1, a] * second[n, 1, b]
                out[n + a, 2 - a + b] += total + first[n, 2, a] * second[n, 2, b]


@kernel
def set_products(down: Array, across: Array, bands: Array) -> None:
    """Set the matrix to a sum of Kronecker products, given as [term, sample, slot]."""
    terms, width = across.shape[:2]
    # Padded to whole runs. The zeros that a run writes past its sample are soon overwritten.
    row, columns = np.zeros((terms, LANES)), np.zeros((width, terms, LANES))
    for term in range(terms):
        for i in range(width):
            for slot in range(BANDS):
                columns[i, term, slot] = across[term, i, slot]
    for j in range(down.shape[1]):
        for term in range(terms):
            for slot in range(BANDS):
                row[term, slot] = down[term, j, slot]
        for i in range(width):
            total = zeros(bands)
            for term in range(terms):
                column = load(columns, (i * terms + term) * LANES)
                total = plus(total, times(load(row, term * LANES), column))
            store(bands, (j * width + i) * BANDS, total)


@kernel
def multiply(bands: Array, width: int, model: Array, out: Array) -> None:
    """out = A model."""
    out[:] = 0
    for n in range(len(model) - 2 * width - 2):
        i = np.uint64(n)
        value = model[i]
        total = bands[i, 0] * value
        for slot in range(1, BANDS):
            j, entry = i + _lag(slot, width), bands[i, slot]
            total += entry * model[j]
            out[j] += entry * value
        out[i] += total


@inlined
def _eliminate(row: Array, inverse: float, a: int, width: int, n: int, work: Array) -> None:
    """Take from the sample in slot `a` what it shares with the later ones through sample n."""
    mask = np.uint64(len(work) - 1)
    j, share = (np.uint64(n) + _lag(a, width)) & mask, row[a] * inverse
    for b in range(a, BANDS):
        fill = share * row[b]
        if abs((b + 2) % 5 - (a + 2) % 5) <= 2:
            work[j, b - a] -= fill
        else:
            work[j, 0] += abs(fill)
            work[(np.uint64(n) + _lag(b, width)) & mask, 0] += abs(fill)


@inlined
def _eliminate_four(row: Array, inverse: float, a: int, width: int, n: int, work: Array) -> None:
    _eliminate(row, inverse, a, width, n, work)
    _eliminate(row, inverse, a + 1, width, n, work)
    _eliminate(row, inverse, a + 2, width, n, work)
    _eliminate(row, inverse, a + 3, width, n, work)


@kernel
def factor(bands: Array, width: int, out: Array) -> None:
    """Incomplete Cholesky: A ≈ F* D F, for a causal filter F of 13 taps that vary along the helix.

    `out` gets 1 / D in place of the leading 1. What falls outside the taps is added to the diagonal
    (Ajiz and Jennings, 1984), so the product is never less than A and cannot break down.
    """
    size = 1
    while size < 2 * width + 3:
        size *= 2
    work, row = np.zeros((size, BANDS)), np.zeros(BANDS)  # a ring of the changes still to apply
    for n in range(len(bands) - 2 * width - 2):
        i, ring = np.uint64(n), np.uint64(n & (size - 1))
        for slot in range(BANDS):
            row[slot] = bands[i, slot] + work[ring, slot]
            work[ring, slot] = 0
        inverse = 1 / max(row[0], 1e-12 * bands[i, 0])
        out[i, 0] = inverse
        for a in range(1, BANDS):
            out[i, a] = row[a] * inverse
        # With constant slots the loops unroll, and no test of a slot is left to run.
        _eliminate_four(row, inverse, 1, width, n, work)
        _eliminate_four(row, inverse, 5, width, n, work)
        _eliminate_four(row, inverse, 9, width, n, work)


@kernel
def divide(taps: Array, width: int, values: Array) -> None:
    """Divide in place by F* D F: once along the helix, and once back."""
    count = len(values) - 2 * width - 2
    for n in range(count):
        i = np.uint64(n)
        value = values[i]
        for slot in range(1, BANDS):
            values[i + _lag(slot, width)] -= taps[i, slot] * value
    for n in range(count - 1, -1, -1):
        i = np.uint64(n)
        total = taps[i, 0] * values[i]
        for back in range(1, BANDS):  # the newest sample comes last, to keep the recursion short
            total -= taps[i, BANDS - back] * values[i + _lag(BANDS - back, width)]
        values[i] = total


@kernel
def transfer(coarse: Array, fine: Array, rows: int, width: int, adjoint: bool) -> None:
    """Add to `fine` the surface of `coarse`, whose cells are twice as wide; or the adjoint."""
    coarse_width = (width - 1) // 2 + 2
    line = np.zeros(coarse_width)
    for j in range(rows):
        near, far = (j // 2 + j % 2) * coarse_width, (j // 2 + 1 - j % 2) * coarse_width
        row = fine[j * width : (j + 1) * width]
        if adjoint:
            line[:] = 0
            for i in range(width):
                line[np.uint64(i // 2 + i % 2)] += 0.75 * row[i]
                line[np.uint64(i // 2 + 1 - i % 2)] += 0.25 * row[i]
            for i in range(coarse_width):
                coarse[near + i] += 0.75 * line[i]
                coarse[far + i] += 0.25 * line[i]
        else:
            for i in range(coarse_width):
                line[i] = 0.75 * coarse[near + i] + 0.25 * coarse[far + i]
            for i in range(width):
                row[i] += 0.75 * line[np.uint64(i // 2 + i % 2)]
                row[i] += 0.25 * line[np.uint64(i // 2 + 1 - i % 2)]


@kernel
def solve_tridiagonal(diagonal: Array, beside: Array, values: Array) -> None:
    """Solve a positive definite system in place; beside[i] joins samples i and i + 1."""
    pivots = diagonal.copy()
    for i in range(1, len(values)):
        share = beside[i - 1] / pivots[i - 1]
        pivots[i] -= share * beside[i - 1]
        values[i] -= share * values[i - 1]
    values[-1] /= pivots[-1]
    for i in range(len(values) - 2, -1, -1):
        values[i] = (values[i] - beside[i] * values[i + 1]) / pivots[i]
