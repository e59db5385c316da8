"""Ordinary kriging on a few neighbours with a Matérn covariance, in plain arithmetic.

Places are rows of two coordinates, in units of the covariance's range. The field has variance 1.
"""

import math

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel

STEPS, FARTHEST = 64, 40  # of the table in each unit of distance, and its units
DECAYS = np.cumprod(np.append(1.0, np.full(STEPS * FARTHEST, 0.9844964370054085)))  # exp(-i / 64)


@inlined
def _covariance(down: float, across: float, smooth: float) -> float:
    """exp(-r), times 1 + r if `smooth` is 1. The C library's exp differs between CPUs."""
    r = min(math.sqrt(down * down + across * across), FARTHEST)
    step = int(r * STEPS)
    t = step / STEPS - r
    series = 1 + t * (1 + t * (1 / 2 + t * (1 / 6 + t * (1 / 24 + t * (1 / 120)))))
    return DECAYS[np.uint64(step)] * series * (1 + smooth * r)


@kernel
def _eliminate(near: Array, noise: Array, smooth: float, count: int, rows: Array) -> None:
    """Factor the covariances of `count` places as U* U, and divide two more columns by U*.

    U is the upper triangle of `rows`, and the columns come right after it.
    """
    for i in range(count):
        row = rows[i]
        for j in range(i, count):
            row[j] = _covariance(near[i, 0] - near[j, 0], near[i, 1] - near[j, 1], smooth)
        row[i] += noise[i]
        rest = row[i : count + 2]
        for k in range(i):
            earlier = rows[k, i : count + 2]
            share = earlier[0]
            for j in range(len(rest)):
                rest[j] -= share * earlier[j]
        rest[0] = max(rest[0], 1e-12)
        scale = 1 / math.sqrt(rest[0])
        for j in range(len(rest)):
            rest[j] *= scale


@kernel
def _substitute(rows: Array, count: int, ones: float, out: Array) -> None:
    """Divide by U the first of those columns plus `ones` times the second."""
    for i in range(count - 1, -1, -1):
        total = rows[i, count] + ones * rows[i, count + 1]
        for j in range(i + 1, count):
            total -= rows[i, j] * out[j]
        out[i] = total / rows[i, i]


@inlined
def _inner(rows: Array, count: int, first: int, second: int) -> float:
    total = 0.0
    for i in range(count):
        total += rows[i, count + first] * rows[i, count + second]
    return total


@kernel
def weigh(
    places: Array,
    noise: Array,
    smooth: float,
    targets: Array,
    neighbours: Array,
    weights: Array,
    variances: Array,
) -> None:
    """For each target, the weights of its neighbours, and the variance of the field about them.

    A row of `neighbours` may end in -1s, whose weights are left as they are.
    """
    most = neighbours.shape[1]
    near, own, rows = np.empty((most, 2)), np.empty(most), np.empty((most, most + 2))
    for n in range(len(targets)):
        count = 0
        while count < most and neighbours[n, count] >= 0:
            count += 1
        for i in range(count):
            k = neighbours[n, i]
            near[i, 0], near[i, 1], own[i] = places[k, 0], places[k, 1], noise[k]
            down, across = near[i, 0] - targets[n, 0], near[i, 1] - targets[n, 1]
            rows[i, count], rows[i, count + 1] = _covariance(down, across, smooth), 1.0
        _eliminate(near, own, smooth, count, rows)
        short = 1 - _inner(rows, count, 0, 1)
        ones = short / _inner(rows, count, 1, 1)
        variances[n] = max(1 - _inner(rows, count, 0, 0) + short * ones, 0.0)
        _substitute(rows, count, ones, weights[n])


@kernel
def add_patches(
    places: Array,
    noise: Array,
    smooth: float,
    values: Array,
    centres: Array,
    neighbours: Array,
    stride: int,
    steps: Array,
    out: Array,
) -> None:
    """Krige the nodes around each centre from its neighbours, and add them with a taper.

    The tapers of centres `stride` apart sum to 1. Node (j, i) is at j steps[0] + i steps[1].
    """
    count = neighbours.shape[1]
    near, rows = np.empty((count, 2)), np.empty((count, count + 2))
    own, dual = np.empty(count), np.empty(count)
    for n in range(len(centres)):
        for i in range(count):
            k = neighbours[n, i]
            near[i, 0], near[i, 1], own[i] = places[k, 0], places[k, 1], noise[k]
            rows[i, count], rows[i, count + 1] = values[k], 1.0
        _eliminate(near, own, smooth, count, rows)
        mean = _inner(rows, count, 0, 1) / _inner(rows, count, 1, 1)
        _substitute(rows, count, -mean, dual)
        row, column = centres[n, 0], centres[n, 1]
        for j in range(max(row - stride + 1, 0), min(row + stride, out.shape[0])):
            for i in range(max(column - stride + 1, 0), min(column + stride, out.shape[1])):
                u, v = j * steps[0, 0] + i * steps[1, 0], j * steps[0, 1] + i * steps[1, 1]
                total = mean
                for k in range(count):
                    total += dual[k] * _covariance(near[k, 0] - u, near[k, 1] - v, smooth)
                a, b = 1 - abs(j - row) / stride, 1 - abs(i - column) / stride
                out[j, i] += total * (a * a * (3 - 2 * a)) * (b * b * (3 - 2 * b))


@kernel
def simulate(neighbours: Array, weights: Array, values: Array) -> None:
    """Add to each of the last values, in order, the weighted sum of its earlier neighbours."""
    first = len(values) - len(neighbours)
    for n in range(len(neighbours)):
        for i in range(neighbours.shape[1]):
            if neighbours[n, i] >= 0:
                values[first + n] += weights[n, i] * values[neighbours[n, i]]
