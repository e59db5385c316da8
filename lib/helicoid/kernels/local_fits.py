"""Many small least-squares fits, one to a patch, each by its own conjugate directions."""

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.kernels.jit import kernel


@kernel
def fit_filters(patches: Array, valid: Mask, lags: Array, iterations: int, taps: Array) -> None:
    """In each row n, minimize |x[i] + Σ taps[n, k] x[i - lags[k]]|² over the i that are valid.

    `taps` must come in as zeros. Vectors keep the precision of the patches.
    """
    rounding = np.finfo(patches.dtype).eps
    inputs = np.empty((patches.shape[1], lags.size), patches.dtype)
    vectors = np.empty((3, patches.shape[1]), patches.dtype)
    for n in range(len(patches)):
        peak, count = np.abs(patches[n]).max(), 0
        for i in np.flatnonzero(valid[n] & (peak > 0)):
            vectors[0, count] = patches[n, i] / peak
            for k in range(lags.size):
                inputs[count, k] = patches[n, i - lags[k]] / peak
            count += 1
        error, image, last = vectors[0, :count], vectors[1, :count], vectors[2, :count]
        _descend(inputs[:count], error, image, last, iterations, rounding, taps[n])


@kernel
def _descend(
    inputs: Array,
    error: Array,
    image: Array,
    last: Array,
    iterations: int,
    rounding: float,
    taps: Array,
) -> None:
    gradient, step = np.zeros_like(taps), np.zeros_like(taps)
    last[:], power, gain = 0, 1.0, 0.0
    first = _dot(error, error)
    for _ in range(iterations):
        gradient[:] = 0
        for i in range(error.size):
            for k in range(taps.size):
                gradient[k] += inputs[i, k] * error[i]
        slope, size = _dot(gradient, gradient), _dot(error, error)
        # Past this point the gradient is rounding noise.
        if slope <= rounding**2 * gain * size or size <= rounding**2 * first / 64:
            return
        for i in range(error.size):
            total = inputs[i, 0] * gradient[0]
            for k in range(1, taps.size):
                total += inputs[i, k] * gradient[k]
            image[i] = total
        whole, share = _dot(image, image), _dot(image, last) / power
        for k in range(taps.size):
            step[k] = gradient[k] - share * step[k]
        for i in range(error.size):
            last[i] = image[i] - share * last[i]
        power, gain = _dot(last, last), max(gain, whole / slope)
        if power <= rounding * whole:
            return
        length = _dot(last, error) / power
        for k in range(taps.size):
            taps[k] -= length * step[k]
        for i in range(error.size):
            error[i] -= length * last[i]


@kernel
def _dot(first: Array, second: Array) -> float:
    total = np.float64(0)
    for i in range(first.size):
        total += np.float64(first[i]) * second[i]
    return total
