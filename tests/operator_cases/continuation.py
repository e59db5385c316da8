from helicoid.operators.continuation import OffsetContinuation
from operator_cases import random_shape


def case_offset_continuation(random):
    shape = random_shape(random, random.integers(2, 5), least=3, most=6)
    axes = tuple(sorted(random.choice(len(shape), 2, replace=False).tolist()))
    offsets = random.uniform(-20, 20, shape[axes[0]])
    return OffsetContinuation(shape, offsets, random.uniform(1, 50), axes)
