"""Sums and updates on flat real arrays. Sums are in float64, in an order that never varies."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel

WIDTH = 32  # partial sums kept side by side, so that the loop vectorizes without reordering


@inlined
def _total(partial: Array) -> float:
    total = 0.0
    for value in partial:
        total += value
    return total


@kernel
def dot(x: Array, y: Array) -> float:
    """Σ x y."""
    partial = np.zeros(WIDTH)
    whole = x.size // WIDTH * WIDTH
    for start in range(0, whole, WIDTH):
        for j in range(WIDTH):
            i = np.uint64(start + j)
            partial[j] += np.float64(x[i]) * np.float64(y[i])
    for k in range(whole, x.size):
        partial[k - whole] += np.float64(x[k]) * np.float64(y[k])
    return _total(partial)


@kernel
def combine(a: float, x: Array, b: float, y: Array) -> None:
    """y = a x + b y."""
    for i in range(y.size):
        y[i] = a * x[i] + b * y[i]
