from helicoid.helix import causal_offsets
from helicoid.helix.banks import (
    BankConvolution,
    BankDivision,
    BankFilterConvolution,
    FilterBank,
)
from operator_cases import random_shape, random_values


def varying_filter(random, shift=0):
    shape = random_shape(random, least=4)
    offsets = causal_offsets(random_shape(random, len(shape), most=3))
    bank = random_values(random, (3, len(offsets))) / (3 * len(offsets))
    bank[:, 0] = 1
    return FilterBank(offsets - shift, bank, random.integers(0, 3, shape))


def case_convolution(random):
    return BankConvolution(varying_filter(random, shift=1))


def case_division(random):
    return BankDivision(varying_filter(random))


def case_filter_convolution(random):
    like = varying_filter(random, shift=1)
    return BankFilterConvolution(random_values(random, like.regions.shape), like)
