"""A matrix with the same few entries in each row, applied to the rows of a 2-D array.

An entry of zero is no entry, so a NaN does not pass through it.
"""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel


@kernel
def gather(cells: Array, weights: Array, grid: Array, out: Array) -> None:
    """out[i] = Σ weights[i, k] grid[cells[i, k]]."""
    if out.shape[1] == 1:
        for i in range(len(cells)):
            total = 0.0
            for k in range(cells.shape[1]):
                term = weights[i, k] * grid[np.uint64(cells[i, k]), 0]
                total += term if weights[i, k] else 0.0
            out[i, 0] = total
        return
    out.reshape(-1).fill(0)
    for i in range(len(cells)):
        for k in range(cells.shape[1]):
            cell, weight = np.uint64(cells[i, k]), weights[i, k]
            if weight:
                for t in range(out.shape[1]):
                    out[i, t] += weight * grid[cell, t]


@kernel
def scatter(cells: Array, weights: Array, points: Array, out: Array) -> None:
    """out[cells[i, k]] += weights[i, k] points[i]: the adjoint of `gather`, added to `out`."""
    if out.shape[1] == 1:
        for i in range(len(cells)):
            value = points[i, 0]
            for k in range(cells.shape[1]):
                if weights[i, k]:
                    out[np.uint64(cells[i, k]), 0] += weights[i, k] * value
        return
    for i in range(len(cells)):
        for k in range(cells.shape[1]):
            cell, weight = np.uint64(cells[i, k]), weights[i, k]
            if weight:
                for t in range(out.shape[1]):
                    out[cell, t] += weight * points[i, t]
