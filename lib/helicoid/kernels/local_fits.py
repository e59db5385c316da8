"""Many small least-squares fits, one to a patch, each by its own conjugate directions."""

import math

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
        unit = math.ldexp(1.0, -max(math.frexp(peak)[1], -1000))  # keeps products in range
        for i in np.flatnonzero(valid[n]):
            vectors[0, count] = patches[n, i] * unit
            for k in range(lags.size):
                inputs[count, k] = patches[n, i - lags[k]] * unit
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
    last[:], gain, shares = 0, 0.0, np.empty(2, taps.dtype)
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
        # The best mix of the gradient and the last step, from their two normal equations.
        whole, cross, power = _dot(image, image), _dot(image, last), _dot(last, last) or 1.0
        determinant, gain = whole * power - cross * cross, max(gain, whole / slope)
        if determinant <= rounding * whole * power:
            return
        along_image, along_last = _dot(image, error), _dot(last, error)
        shares[0] = (cross * along_last - power * along_image) / determinant
        shares[1] = (cross * along_image - whole * along_last) / determinant
        for k in range(taps.size):
            step[k] = shares[0] * gradient[k] + shares[1] * step[k]
            taps[k] += step[k]
        for i in range(error.size):
            last[i] = shares[0] * image[i] + shares[1] * last[i]
            error[i] += last[i]


@kernel
def _dot(first: Array, second: Array) -> float:
    total = np.float64(0)
    for i in range(first.size):
        total += np.float64(first[i]) * second[i]
    return total
