import numpy as np

from helicoid.operators.varying import Footprint, VaryingConvolution, VaryingRegression
from operator_cases import random_shape


def random_footprint(random):
    across = random_shape(random, random.integers(1, 3), least=3, most=5)
    box = (*[2] * len(across), random.integers(1, 21))
    offsets = np.argwhere(np.ones(box))[::-1] - [*[0] * len(across), box[-1] // 2]
    traces = np.argwhere(np.ones(np.subtract(across, 1))) + 1
    return Footprint((*across, random.integers(1, 50)), traces, offsets)


def case_convolution(random):
    footprint = random_footprint(random)
    return VaryingConvolution(footprint, random.standard_normal(footprint.filter_shape))


def case_regression(random):
    footprint = random_footprint(random)
    return VaryingRegression(footprint, random.standard_normal(footprint.shape))
