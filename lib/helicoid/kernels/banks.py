"""Helix convolution and division where output i uses the filter in row `rows[i]` of a bank."""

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
        for k in range(1, lags.size):
            if lags[k] <= i:
                signal[i] -= bank[rows[i], k] * signal[i - lags[k]]


@kernel
def divide_backward(lags: Array, bank: Array, rows: Array, signal: Array) -> None:
    """The transpose of `divide`, in place."""
    for i in range(signal.size - 1, -1, -1):
        for k in range(1, lags.size):
            if lags[k] <= i:
                signal[i - lags[k]] -= bank[rows[i], k] * signal[i]
