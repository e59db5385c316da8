"""The dot-product test."""

import numpy as np
from numpy.typing import DTypeLike

from helicoid.arguments import Count, checked
from helicoid.arrays import Array, Shape
from helicoid.operators.base import Operator


@checked
def dot_test(operator: Operator, *, dtype: DTypeLike = np.float64, seed: Count = 0) -> float:
    """Check that an operator's `adjoint` is the adjoint of its `forward`.

    For a random model m and random data d, these two numbers must agree::

        <d, A m> = <A* d, m>

    Parameters
    ----------
    operator : Operator
        The operator A.
    dtype : dtype, optional
        The precision in which to test.
    seed : int, optional
        The seed of the random numbers.

    Returns
    -------
    float
        Their relative difference. If it is more than rounding explains, `AssertionError` is raised
        instead.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.2.2.

    Examples
    --------
    >>> from helicoid.operators import Difference, dot_test
    >>> dot_test(Difference(10)) < 1e-12
    True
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
