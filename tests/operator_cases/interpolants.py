from typing import get_args

import numpy as np

from helicoid.operators import Interpolation, RadialTraces, Stolt
from helicoid.operators.interpolants import FIXED, Kind
from operator_cases import random_shape


def random_kind(random):
    kind = str(random.choice(get_args(Kind)))
    points = 2 * random.integers(1, 4) if kind in ("kaiser", "muir") else random.integers(1, 6)
    return {"kind": kind, "points": FIXED.get(kind, points)}


def case_interpolation_of_a_kind(random):
    shape = random_shape(random)
    axes = random.integers(1, len(shape) + 1)
    positions = random.uniform(-1, shape[:axes], (140, axes))
    ends = random.choice(["mirror", "zero"])
    return Interpolation(positions, shape, ends=ends, **random_kind(random))


def case_stolt(random):
    shape = random_shape(random, random.integers(2, 4), least=2)
    settings = {"first": random.integers(3), "pad": random.choice([0, 0.3])}
    steps = random.uniform(0.5, 2, len(shape))
    return Stolt(
        shape, steps, 1.5, jacobian=random.random() < 0.5, **settings, **random_kind(random)
    )


def case_radial_traces(random):
    offsets, times, velocities = (np.arange(n) for n in random_shape(random, 3, least=3))
    settings = {"apex": (0.3, 0.5), "inverse": random.random() < 0.5}
    return RadialTraces(offsets, times, 0.4 * velocities, **settings, **random_kind(random))
