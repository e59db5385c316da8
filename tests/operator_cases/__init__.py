"""Ways to make each operator at random, for `tests/operators/test_every_operator.py`.

A case is a function named `case_...`, in any module of this folder, that takes a NumPy random
generator and returns a small operator.
"""

import numpy as np


def random_shape(random, ndim=None, least=1, most=7):
    ndim = ndim or random.integers(1, 4)
    return tuple(random.integers(least, most + 1, ndim).tolist())


def random_values(random, shape):
    """Real or complex noise, by the toss of a coin."""
    values = random.standard_normal(shape)
    return values + 1j * random.standard_normal(shape) if random.random() < 0.5 else values


def random_mask(random, shape):
    """A mask with at least one sample set."""
    mask = random.random(shape) < 0.6
    mask[np.unravel_index(random.integers(mask.size), shape)] = True
    return mask
