"""Prestack Kirchhoff sums at constant velocity, on arrays with midpoint as the last axis.

Lengths are the time samples that a wave takes to cover them there and back. An image sample reaches
a trace through a weight that depends only on their distance, so whole rows move at once.
"""

import math

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel


@inlined
def _add_shifted(source: Array, weight: float, shift: int, target: Array) -> None:
    given, into = source[max(-shift, 0) :], target[max(shift, 0) :]
    for y in range(source.size - abs(shift)):
        into[y] += weight * given[y]


@kernel
def kirchhoff(
    image: Array, offsets: Array, first: float, spacing: float, adjoint: bool, data: Array
) -> None:
    """Add image[τ, y] into data[h, t, y], or the reverse. The first sample is at time `first`."""
    samples, count = image.shape
    for n in range(offsets.size):
        for k in range(samples):
            tau = first + k
            if tau <= 0:
                continue
            for shift in range(1 - count, count):
                left, right = shift * spacing - offsets[n], shift * spacing + offsets[n]
                a, b = math.sqrt(tau * tau + left * left), math.sqrt(tau * tau + right * right)
                time, dip = (a + b) / 2, spacing * abs(left / a + right / b) / 2
                centre, half = time - first, dip + 1
                if centre + half >= samples - 1:
                    continue
                ratio = time / (a * b)
                height = tau * ratio * math.sqrt(ratio) / (1 + dip * dip)
                for t in range(max(math.ceil(centre - half), 0), math.floor(centre + half) + 1):
                    weight = image.dtype.type(height * (half - abs(t - centre)))
                    if adjoint:
                        _add_shifted(data[n, t], weight, -shift, image[k])
                    else:
                        _add_shifted(image[k], weight, shift, data[n, t])
