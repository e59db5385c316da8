from helicoid.operators.diffraction import Diffraction
from operator_cases import random_shape


def case_diffraction(random):
    return Diffraction(random_shape(random, 2), random.uniform(-1, 6, 3), slowness=0.7)
