"""Many small kriging systems of one layout, solved side by side along the last axis."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel

LANES = 16  # systems at a time: enough for vector arithmetic, and few enough for the cache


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
    factor = np.empty((count, count, LANES), np.complex128)
    weights, diagonal = np.empty((count, LANES), np.complex128), np.empty((count, LANES))
    total, pivot = np.empty(LANES, np.complex128), np.empty(LANES)
    for first in range(start, stop, LANES):
        width = min(LANES, stop - first)
        table, given = covariance[:, first : first + width], data[:, first : first + width]
        table, given = table.copy(), given.copy()
        weights[:], diagonal[:] = 0, 0
        for i in range(count):
            row = factor[i]
            row[:i], row[i] = 0, 1
            for s in range(width):
                pivot[s] = table[lags[i, i], s].real + noise[i, first + s]
            for j in range(i):
                total[:] = 0
                for k in range(j + 1):
                    lag = np.uint64(lags[i, k])
                    for s in range(width):
                        total[s] += table[lag, s] * factor[j, k, s].conjugate()
                for k in range(j + 1):
                    for s in range(width):
                        row[k, s] -= total[s] * factor[j, k, s]
                for s in range(width):
                    pivot[s] -= total[s].real ** 2 + total[s].imag ** 2
            total[:], pivot[:width] = 0, 1 / np.sqrt(pivot[:width])
            for k in range(i + 1):
                for s in range(width):
                    row[k, s] *= pivot[s]
                    total[s] += row[k, s] * given[k, s]
            for k in range(i + 1):
                for s in range(width):
                    weights[k, s] += row[k, s].conjugate() * total[s]
                    diagonal[k, s] += row[k, s].real ** 2 + row[k, s].imag ** 2
        for i in range(len(estimates)):
            total[:] = 0
            for k in range(count):
                lag = np.uint64(lags[count + i, k])
                for s in range(width):
                    total[s] += table[lag, s] * weights[k, s]
            estimates[i, first : first + width] = total[:width]
        for i in range(count):
            for s in range(width):
                errors[i, first + s] = weights[i, s] * (1 / diagonal[i, s])
