"""Many small kriging systems of one layout, solved side by side along the last axis."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel
from helicoid.kernels.lanewise import (
    conjugate_product,
    load_pair,
    minus,
    pairs,
    plus,
    product,
    store_pair,
    times,
)
from helicoid.kernels.simd import LANES, load, store, zeros

BLOCK = 4  # rows that are built together, while each earlier row is in the first cache


@inlined
def _split(source: Array, first: int, width: int, out: Array) -> None:
    for i in range(len(source)):
        for s in range(width):
            value = source[i, np.uint64(first + s)]
            out[i, 0, s], out[i, 1, s] = value.real, value.imag


@inlined
def _eliminate(factor: Array, column: Array, pivots: Array, i: int, j: int) -> None:
    """Take from row i its share of the finished row j. `column` has the covariances of place i."""
    row, earlier, slot = i * (i + 1) // 2, j * (j + 1) // 2, i % BLOCK
    real, imag = zeros(factor), zeros(factor)
    for k in range(j + 1):
        a, b = load_pair(column, k * BLOCK + slot)
        c, d = load_pair(factor, earlier + k)
        a, b = conjugate_product(a, b, c, d)
        real, imag = plus(real, a), plus(imag, b)
    for k in range(j + 1):
        c, d = load_pair(factor, earlier + k)
        c, d = product(real, imag, c, d)
        a, b = load_pair(factor, row + k)
        store_pair(factor, row + k, minus(a, c), minus(b, d))
    power = plus(times(real, real), times(imag, imag))
    store(pivots, slot * LANES, minus(load(pivots, slot * LANES), power))


@kernel
def krige(
    lags: Array,
    covariance: Array,
    noise: Array,
    data: Array,
    estimates: Array,
    errors: Array,
    start: int,
    stop: int,
) -> None:
    """estimates = c C⁻¹ d, and errors[i] = what d[i] differs by from its estimate by the others.

    Places i and j have the covariance `covariance[lags[i, j]]`. The first places hold the `data`,
    and C is their covariance with `noise` added on the diagonal; the others are to be estimated.
    C⁻¹ = W* W, where the lower triangle W is built a row at a time. Only the systems from `start`
    to `stop` are solved.
    """
    count = len(data)
    factor, column = pairs(count * (count + 1) // 2, noise), pairs(count * BLOCK, noise)
    table, given, weights = pairs(len(covariance), noise), pairs(count, noise), pairs(count, noise)
    diagonal, pivots, total = np.empty((count, LANES)), np.ones((BLOCK, LANES)), pairs(1, noise)
    zero = zeros(factor)
    for first in range(start, stop, LANES):
        width = min(LANES, stop - first)
        _split(covariance, first, width, table)
        _split(data, first, width, given)
        weights[:], diagonal[:] = 0, 0
        for top in range(0, count, BLOCK):
            end = min(top + BLOCK, count)
            for i in range(top, end):
                row = i * (i + 1) // 2
                for k in range(i + 1):
                    a, b = load_pair(table, lags[i, k])
                    store_pair(column, k * BLOCK + i % BLOCK, a, b)
                    store_pair(factor, row + k, zero, zero)
                factor[row + i, 0], pivots[i % BLOCK] = 1, 1e6  # idle lanes stay finite
                for s in range(width):
                    pivots[i % BLOCK, s] = table[lags[i, i], 0, s] + noise[i, first + s]
            for j in range(top):
                for i in range(top, end):
                    _eliminate(factor, column, pivots, i, j)
            for i in range(top, end):
                for j in range(top, i):
                    _eliminate(factor, column, pivots, i, j)
                for s in range(LANES):
                    pivots[i % BLOCK, s] = 1 / np.sqrt(pivots[i % BLOCK, s])
                row, scale, real, imag = (
                    i * (i + 1) // 2,
                    load(pivots, i % BLOCK * LANES),
                    zero,
                    zero,
                )
                for k in range(i + 1):
                    a, b = load_pair(factor, row + k)
                    a, b = times(a, scale), times(b, scale)
                    store_pair(factor, row + k, a, b)
                    c, d = load_pair(given, k)
                    a, b = product(a, b, c, d)
                    real, imag = plus(real, a), plus(imag, b)
                for k in range(i + 1):
                    c, d = load_pair(factor, row + k)
                    a, b = conjugate_product(real, imag, c, d)
                    e, f = load_pair(weights, k)
                    store_pair(weights, k, plus(e, a), plus(f, b))
                    power = plus(times(c, c), times(d, d))
                    store(diagonal, k * LANES, plus(load(diagonal, k * LANES), power))
        for i in range(len(estimates)):
            real, imag = zero, zero
            for k in range(count):
                a, b = load_pair(table, lags[count + i, k])
                c, d = load_pair(weights, k)
                a, b = product(a, b, c, d)
                real, imag = plus(real, a), plus(imag, b)
            store_pair(total, 0, real, imag)
            for s in range(width):
                estimates[i, first + s] = complex(total[0, 0, s], total[0, 1, s])
        for i in range(count):
            for s in range(width):
                share = 1 / diagonal[i, s]
                errors[i, first + s] = complex(weights[i, 0, s] * share, weights[i, 1, s] * share)
