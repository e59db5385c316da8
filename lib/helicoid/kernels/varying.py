"""Filters whose coefficients are given at every 16th time sample, and are linear in between.

Between two nodes the output is a blend of two stationary filters, so no coefficient is ever formed
at full size. `signal` is flat and padded; output trace r starts at `starts[r]`, and tap k reads
`shifts[k]` samples on from there. Coefficients are [trace, node, tap].
"""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel
from helicoid.kernels.simd import LANES, add_product, lanes, load, store, zeros

SPACING = LANES  # time samples from one node to the next


@inlined
def _ramp(nodes: int, like: Array) -> Array:
    """The share of the later node at each time."""
    ramp = np.empty((nodes - 1) * SPACING, like.dtype)
    for t in range(ramp.size):
        ramp[t] = t % SPACING / SPACING
    return ramp


@inlined
def _split(trace: Array, ramp: Array, early: Array, late: Array) -> None:
    for t in range(trace.size):
        late[t] = ramp[t] * trace[t]
        early[t] = trace[t] - late[t]


@kernel
def convolve(signal: Array, starts: Array, shifts: Array, filters: Array, out: Array) -> None:
    """out[r, t] = Σ filters[r, t, k] signal[starts[r] + t + shifts[k]]."""
    traces, nodes, taps = filters.shape
    ramp = _ramp(nodes, out)
    early, late = np.empty_like(ramp), np.empty_like(ramp)
    for r in range(traces):
        for n in range(nodes - 1):
            for t in range(n * SPACING, (n + 1) * SPACING, lanes(signal)):
                first, second, start = zeros(signal), zeros(signal), starts[r] + t
                for k in range(taps):
                    run = load(signal, start + shifts[k])
                    first = add_product(first, filters[r, n, k], run)
                    second = add_product(second, filters[r, n + 1, k], run)
                store(early, t, first)
                store(late, t, second)
        for t in range(out.shape[1]):
            out[r, t] = early[t] + ramp[t] * (late[t] - early[t])


@kernel
def spread(data: Array, starts: Array, shifts: Array, filters: Array, signal: Array) -> None:
    """Add the adjoint of `convolve`, with respect to the signal, into `signal`."""
    traces, nodes, taps = filters.shape
    ramp = _ramp(nodes, data)
    early, late = np.zeros_like(ramp), np.zeros_like(ramp)
    for r in range(traces):
        _split(data[r], ramp, early, late)
        for k in range(taps):
            start = starts[r] + shifts[k]
            for n in range(nodes - 1):
                for t in range(n * SPACING, (n + 1) * SPACING, lanes(signal)):
                    run = add_product(load(signal, start + t), filters[r, n, k], load(early, t))
                    store(signal, start + t, add_product(run, filters[r, n + 1, k], load(late, t)))


@kernel
def correlate(
    data: Array, signal: Array, starts: Array, shifts: Array, groups: Array, filters: Array
) -> None:
    """The adjoint of `convolve` with respect to the filters.

    The taps from each entry of `groups` to the next have consecutive shifts, and are summed side by
    side. A run that overhangs its group is overwritten by the next group.
    """
    traces, nodes, taps = filters.shape
    ramp = _ramp(nodes, data)
    early, late = np.zeros_like(ramp), np.zeros_like(ramp)
    before, after = np.zeros(taps + LANES, data.dtype), np.zeros(taps + LANES, data.dtype)
    for r in range(traces):
        _split(data[r], ramp, early, late)
        filters[r, 0] = 0
        for n in range(nodes - 1):
            for g in range(groups.size - 1):
                for k in range(groups[g], groups[g + 1], lanes(signal)):
                    first, second, start = zeros(signal), zeros(signal), starts[r] + shifts[k]
                    for j in range(SPACING):
                        t = n * SPACING + j
                        run = load(signal, start + t)
                        first = add_product(first, early[np.uint64(t)], run)
                        second = add_product(second, late[np.uint64(t)], run)
                    store(before, k, first)
                    store(after, k, second)
            this, following = filters[r, n], filters[r, n + 1]
            for k in range(taps):
                this[k] += before[k]
                following[k] = after[k]
