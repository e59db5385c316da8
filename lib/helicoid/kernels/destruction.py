"""Plane-wave destruction between pairs of traces, on arrays shaped (traces, time).

A row of `table` holds one tap as a quartic in the slope, highest power first. Taps are evaluated as
they are used, which is faster than reading five stored fields of them. Longer filters store them.
"""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel


@kernel
def destroy(
    data: Array, slopes: Array, table: Array, traces: Array, step: int, stretch: int, out: Array
) -> None:
    """out[i, t] = Σ b[k] (data[i + step, t + k] - data[i, t - k]) for i in `traces`, else zero."""
    reach = len(table) // 2 * stretch
    count = data.shape[1] - 2 * reach
    out[:] = 0
    for i in traces:
        slope, result = slopes[i, reach:], out[i, reach:]
        for k in range(len(table)):
            a, b, c, d, e = table[k, 0], table[k, 1], table[k, 2], table[k, 3], table[k, 4]
            far, near = data[i + step, k * stretch :], data[i, 2 * reach - k * stretch :]
            for t in range(count):
                s = slope[t]
                result[t] += ((((a * s + b) * s + c) * s + d) * s + e) * (far[t] - near[t])


@kernel
def destroy_adjoint(
    residual: Array, slopes: Array, table: Array, traces: Array, step: int, stretch: int, out: Array
) -> None:
    """The adjoint of `destroy`."""
    reach = len(table) // 2 * stretch
    count = residual.shape[1] - 2 * reach
    out[:] = 0
    for i in traces:
        slope, given = slopes[i, reach:], residual[i, reach:]
        for k in range(len(table)):
            a, b, c, d, e = table[k, 0], table[k, 1], table[k, 2], table[k, 3], table[k, 4]
            far, near = out[i + step, k * stretch :], out[i, 2 * reach - k * stretch :]
            for t in range(count):
                s = slope[t]
                share = ((((a * s + b) * s + c) * s + d) * s + e) * given[t]
                far[t] += share
                near[t] -= share


@kernel
def long_taps(slopes: Array, weights: Array, derivative: bool, taps: Array) -> None:
    """Fill `taps`, [trace, tap, time], from the product form, which is accurate at any length.

    Tap k is weights[k] (k + 1 - s) ... (n - s) (n - k + 1 + s) ... (n + s), for n + 1 taps.
    """
    n, samples = len(weights) - 1, slopes.shape[1]
    # Row m of each holds the product of the last m factors, and its derivative by s.
    minus, plus = np.ones((n + 1, samples)), np.ones((n + 1, samples))
    minus_rate, plus_rate = np.zeros((n + 1, samples)), np.zeros((n + 1, samples))
    for i in range(len(slopes)):
        for m in range(n):
            for t in range(samples):
                less, more = n - m - np.float64(slopes[i, t]), n - m + np.float64(slopes[i, t])
                minus[m + 1, t], plus[m + 1, t] = minus[m, t] * less, plus[m, t] * more
                minus_rate[m + 1, t] = minus_rate[m, t] * less - minus[m, t]
                plus_rate[m + 1, t] = plus_rate[m, t] * more + plus[m, t]
        for k in range(n + 1):
            for t in range(samples):
                if derivative:
                    value = minus_rate[n - k, t] * plus[k, t] + minus[n - k, t] * plus_rate[k, t]
                else:
                    value = minus[n - k, t] * plus[k, t]
                taps[i, k, t] = weights[k] * value


@kernel
def destroy_long(
    data: Array, taps: Array, traces: Array, step: int, stretch: int, out: Array
) -> None:
    """`destroy` with the stored taps of `long_taps`."""
    reach = taps.shape[1] // 2 * stretch
    count = data.shape[1] - 2 * reach
    out[:] = 0
    for i in traces:
        result = out[i, reach:]
        for k in range(taps.shape[1]):
            tap = taps[i, k, reach:]
            far, near = data[i + step, k * stretch :], data[i, 2 * reach - k * stretch :]
            for t in range(count):
                result[t] += tap[t] * (far[t] - near[t])


@kernel
def destroy_long_adjoint(
    residual: Array, taps: Array, traces: Array, step: int, stretch: int, out: Array
) -> None:
    """The adjoint of `destroy_long`."""
    reach = taps.shape[1] // 2 * stretch
    count = residual.shape[1] - 2 * reach
    out[:] = 0
    for i in traces:
        given = residual[i, reach:]
        for k in range(taps.shape[1]):
            tap = taps[i, k, reach:]
            far, near = out[i + step, k * stretch :], out[i, 2 * reach - k * stretch :]
            for t in range(count):
                share = tap[t] * given[t]
                far[t] += share
                near[t] -= share
