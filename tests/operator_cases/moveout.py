import numpy as np

from helicoid.operators.moveout import (
    diffraction,
    moveout_spray,
    normal_moveout,
    velocity_transform,
)
from helicoid.operators.recursive import box_smoothing, low_cut
from helicoid.operators.spraying import Spray
from helicoid.operators.warping import Warp
from operator_cases import random_shape


def geometry(random):
    traces, samples = random_shape(random, 2, least=4, most=12)
    return np.r_[0, random.uniform(-3, 3, traces)], random.integers(3) + np.arange(samples)


def case_warp(random):
    shape = random_shape(random)
    return Warp(random.uniform(-0.5, shape[-1] - 0.5, shape), degree=random.integers(2))


def case_spray(random):
    shape = random_shape(random)
    return Spray(np.where(random.random(len(shape)) < 0.5, 1, shape), (2, *shape))


def case_low_cut(random):
    return low_cut(random_shape(random), random.integers(-1, 1), leak=random.random())


def case_box_smoothing(random):
    return box_smoothing(random_shape(random), random.integers(-1, 1), length=random.integers(1, 9))


def case_normal_moveout(random):
    offsets, times = geometry(random)
    return normal_moveout(offsets, times, random.uniform(1, 2, times.size), stretch=2)


def case_moveout_spray(random):
    return moveout_spray(*geometry(random), 1.5, degree=random.integers(2))


def case_velocity_transform(random):
    return velocity_transform(*geometry(random), random.uniform(1, 2, 3))


def case_diffraction(random):
    places, times = geometry(random)
    return diffraction(places, places[:3], times, random.uniform(1, 2, (3, times.size)))
