from scipy import sparse

from helicoid.operators.base import as_operator
from operator_cases import random_shape, random_values


def case_sparse_matrix(random):
    return as_operator(sparse.coo_array(random_values(random, random_shape(random, 2))))


def case_complex_transpose(random):
    return (1j * as_operator(random_values(random, random_shape(random, 2)))).T


def case_scaled_matrix(random):
    return 3 * as_operator(random_values(random, random_shape(random, 2)))
