from helicoid.methods.regularization.inverse import _SincReading
from operator_cases import random_shape


def case_sinc_reading(random):
    shape = random_shape(random, 3, least=2)
    return _SincReading(random.uniform(0, 1, (5, 2)) * shape[:2], shape)
