"""The dot-product test."""

import numpy as np
from numpy.typing import DTypeLike

from helicoid.arguments import Count, checked
from helicoid.arrays import Array, Shape
from helicoid.operators.base import Operator


@checked
def dot_test(operator: Operator, *, dtype: DTypeLike = np.float64, seed: Count = 0) -> float:
    """Compare <d, A m> with <A* d, m> for random m and d.

    Returns their relative difference, and raises AssertionError if it is more than rounding.
    """
    random = np.random.default_rng(seed)
    kind = np.result_type(dtype, np.complex64) if operator.is_complex else np.dtype(dtype)

    def noise(shape: Shape) -> Array:
        values = random.standard_normal(shape) + 1j * random.standard_normal(shape)
        return (values if kind.kind == "c" else values.real).astype(kind)

    m, d = noise(operator.model_shape), noise(operator.data_shape)
    forward = (d.conj() * (operator @ m)).astype(np.complex128)
    backward = ((operator.H @ d).conj() * m).astype(np.complex128)
    # The sums may cancel by chance, so their terms give the scale.
    scale = max(np.linalg.norm(forward), np.linalg.norm(backward), np.finfo(float).tiny)
    mismatch = float(abs(forward.sum() - backward.sum()) / scale)
    if not mismatch <= np.finfo(m.dtype).eps ** 0.5:
        raise AssertionError(f"{operator} fails the dot-product test by {mismatch:.2g}")
    return mismatch
