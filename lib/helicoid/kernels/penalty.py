"""The hyperbolic penalty H(r) = R² (√(1 + r²/R²) - 1). `sharpness` is 1/R², and 0 gives r²/2."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel


@kernel
def plane_sums(
    residual: Array, first: Array, second: Array, sharpness: Array, alpha: float, beta: float
) -> tuple[float, float, float, float, float, float]:
    """Σ H(residual + α first + β second), and its derivatives by α, β, αα, αβ and ββ."""
    total = by_a = by_b = by_aa = by_ab = by_bb = 0.0
    for i in range(residual.size):
        a, b = np.float64(first[i]), np.float64(second[i])
        r = residual[i] + alpha * a + beta * b
        root = np.sqrt(1.0 + sharpness[i] * r * r)
        inverse = 1.0 / root
        slope, bend = r * inverse, inverse * inverse * inverse
        total += r * r / (1.0 + root)  # this form of H has no cancellation
        by_a += slope * a
        by_b += slope * b
        by_aa += bend * a * a
        by_ab += bend * a * b
        by_bb += bend * b * b
    return total, by_a, by_b, by_aa, by_ab, by_bb


@kernel
def clip_softly(residual: Array, sharpness: Array, out: Array) -> None:
    """out = H'(residual)."""
    for i in range(residual.size):
        r = np.float64(residual[i])
        out[i] = r / np.sqrt(1.0 + sharpness[i] * r * r)
