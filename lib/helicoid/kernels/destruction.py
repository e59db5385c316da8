"""Plane-wave destruction between pairs of traces, on arrays shaped (traces, time).

A row of `table` holds one tap as a quartic in the slope, highest power first. Taps are evaluated as
they are used, which is faster than reading five stored fields of them.
"""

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
