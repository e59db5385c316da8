"""The helix kernels as plainly as they can be written: the tests' reference, and the baseline."""

import numba


@numba.njit(cache=True)
def convolve(source, lags, taps, out):
    """A monic filter, one tap at a time. On slices, LLVM vectorizes this by itself."""
    out[:] = source
    for k in range(lags.size):
        delayed, tap = out[lags[k] :], taps[k]
        for i in range(delayed.size):
            delayed[i] += tap * source[i]


@numba.njit(cache=True)
def convolve_by_sample(source, lags, taps, out):
    """The same, one output at a time, as the formula reads."""
    for i in range(out.size):
        total = source[i]
        for k in range(lags.size):
            if i >= lags[k]:
                total += taps[k] * source[i - lags[k]]
        out[i] = total


@numba.njit(cache=True)
def divide(source, lags, taps, out):
    for i in range(out.size):
        total = source[i]
        for k in range(lags.size):
            if i >= lags[k]:
                total -= taps[k] * out[i - lags[k]]
        out[i] = total
