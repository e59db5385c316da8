"""Inner products and updates that give the same bits on every CPU, unlike BLAS."""

import math

import numpy as np

from helicoid.arrays import Array, as_floating, as_reals
from helicoid.kernels import products, vectors


def dot(x: Array, y: Array) -> float:
    """The real part of Σ conj(x) y, summed in float64. Both arrays are real, or both complex."""
    first, second = as_reals(as_floating(x)), as_reals(as_floating(y))
    if first.size != second.size:
        raise ValueError(f"cannot take the dot product of {first.size} and {second.size} numbers")
    return vectors.dot(first, second)


def inner(x: Array, y: Array) -> complex:
    """Σ conj(x) y, for two complex arrays."""
    return complex(dot(x, y), dot(x.real, y.imag) - dot(x.imag, y.real))


def norm(x: Array) -> float:
    """The root of the sum of squares."""
    reals = as_reals(as_floating(x))
    return math.sqrt(vectors.dot(reals, reals))


def combine(a: float, x: Array, b: float, y: Array) -> None:
    """Set y = a x + b y in place, for real a and b and C-ordered arrays of one type and size."""
    source, target = as_reals(x), as_reals(y)
    if source.size != target.size:
        raise ValueError(f"cannot add {source.size} numbers to {target.size}")
    kind = target.dtype.type
    vectors.combine(kind(a), source, kind(b), target)


def product(x: Array, y: Array) -> Array:
    """x * y with broadcasting. Use it for complex arrays, where NumPy's bits vary with the CPU."""
    kind = np.result_type(x, y, np.float32)
    first, second = (np.array(part, kind, order="C") for part in np.broadcast_arrays(x, y))
    products.multiply(first.reshape(-1), second.reshape(-1), first.reshape(-1))
    return first
