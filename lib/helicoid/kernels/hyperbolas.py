"""Spreading along hyperbolas and summing along them, with time in samples."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel


@kernel
def sweep(
    distances: Array, slowness: Array, first: float, adjoint: bool, model: Array, data: Array
) -> None:
    """Add model[k, τ] to data[i] at t² = τ² + (distances[i, k] slowness[k, τ])², or the reverse.

    The last axis of `model` and `data` holds the one or two reals of a sample. `first` is the time
    of sample 0. A time between two samples is shared between them linearly.
    """
    count, parts = data.shape[1:]
    places = np.empty(count)
    for i in range(len(data)):
        for k in range(len(model)):
            for n in range(count):
                delay = distances[i, k] * slowness[k, n]
                places[n] = np.sqrt((first + n) * (first + n) + delay * delay) - first
            for n in range(count):
                if places[n] > count - 1:
                    continue
                early = int(places[n])
                late, share = min(early + 1, count - 1), places[n] - early
                for c in range(parts):
                    if adjoint:
                        model[k, n, c] += (1 - share) * data[i, early, c] + share * data[i, late, c]
                    else:
                        data[i, early, c] += (1 - share) * model[k, n, c]
                        data[i, late, c] += share * model[k, n, c]
