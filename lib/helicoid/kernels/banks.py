"""Helix convolution and division where output i uses the filter in row `rows[i]` of a bank."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel


@kernel
def convolve(source: Array, lags: Array, bank: Array, rows: Array, out: Array) -> None:
    """out[i] = Σ bank[rows[i], k] source[i - lags[k]], with zeros beyond the ends."""
    out[:] = 0
    for k in range(lags.size):
        for i in range(max(lags[k], 0), out.size + min(lags[k], 0)):
            out[i] += bank[rows[i], k] * source[i - lags[k]]


@kernel
def spread(source: Array, lags: Array, bank: Array, rows: Array, out: Array) -> None:
    """The transpose of `convolve` as a function of its source."""
    out[:] = 0
    for k in range(lags.size):
        for i in range(max(lags[k], 0), out.size + min(lags[k], 0)):
            out[i - lags[k]] += bank[rows[i], k] * source[i]


@kernel
def correlate(source: Array, lags: Array, outputs: Array, rows: Array, bank: Array) -> None:
    """The transpose of `convolve` as a function of its bank."""
    bank[:] = 0
    for k in range(lags.size):
        for i in range(max(lags[k], 0), outputs.size + min(lags[k], 0)):
            bank[rows[i], k] += outputs[i] * source[i - lags[k]]


@kernel
def divide(lags: Array, bank: Array, rows: Array, signal: Array) -> None:
    """Undo `convolve` in place, for filters that start with 1 at zero lag."""
    for i in range(signal.size):
        taps, value = bank[rows[i]], signal[i]
        for k in range(np.uint64(1), np.uint64(lags.size)):
            if lags[k] <= i:
                value -= taps[k] * signal[np.uint64(i - lags[k])]
        signal[i] = value


@kernel
def divide_backward(lags: Array, bank: Array, rows: Array, signal: Array) -> None:
    """The transpose of `divide`, in place."""
    for i in range(signal.size - 1, -1, -1):
        taps, value = bank[rows[i]], signal[i]
        for k in range(np.uint64(1), np.uint64(lags.size)):
            if lags[k] <= i:
                signal[np.uint64(i - lags[k])] -= taps[k] * value
