import numpy as np

from helicoid.helix import (
    FilterConvolution,
    HelixConvolution,
    HelixDivision,
    HelixFilter,
    causal_offsets,
    convolution,
)
from operator_cases import random_shape, random_values


def stable_filter(random, ndim):
    offsets = causal_offsets(random_shape(random, ndim, most=4))
    coefficients = random_values(random, len(offsets))
    coefficients[0] *= (1 + np.abs(coefficients).sum()) / abs(coefficients[0])
    return HelixFilter(offsets, coefficients)


def two_sided_filter(random, ndim):
    box = random_values(random, random_shape(random, ndim, most=4))
    return HelixFilter.from_array(box, random.integers(0, 4, ndim))


def case_convolution(random):
    shape = random_shape(random, most=12)
    return HelixConvolution(two_sided_filter(random, len(shape)), shape)


def case_boundaries(random):
    shape, boundary = random_shape(random), random.choice(["internal", "zero", "transient"])
    return convolution(two_sided_filter(random, len(shape)), shape, boundary)


def case_filter_convolution(random):
    signal = random_values(random, random_shape(random))
    return FilterConvolution(
        signal, random.permutation(two_sided_filter(random, signal.ndim).offsets)
    )


def case_division(random):
    shape = random_shape(random, least=4, most=20)
    return HelixDivision(stable_filter(random, len(shape)), shape)
