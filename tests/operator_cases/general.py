from helicoid.operators import (
    Block,
    CausalIntegration,
    Diagonal,
    Difference,
    Identity,
    Interpolation,
    Matrix,
    Pad,
    Select,
    TriangleSmoothing,
    gradient,
    laplacian,
)
from helicoid.operators.smoothing import RunningTriangle
from operator_cases import random_mask, random_shape, random_values


def matrix(random, rows, columns):
    return Matrix(random_values(random, (rows, columns)))


def case_matrix(random):
    return matrix(random, *random_shape(random, 2))


def case_adjoint(random):
    return case_matrix(random).H


def case_scaled(random):
    return random_values(random, 1)[0] * case_matrix(random)


def case_chain(random):
    a, b, c, d = random_shape(random, 4)
    return matrix(random, a, b) @ matrix(random, b, c) @ matrix(random, c, d)


def case_sum(random):
    shape = random_shape(random, 2)
    return matrix(random, *shape) - matrix(random, *shape)


def case_block(random):
    a, b, c, d = random_shape(random, 4)
    return Block([[matrix(random, a, c), matrix(random, a, d)], [None, matrix(random, b, d)]])


def case_identity(random):
    shape = random_shape(random)
    return Identity(shape, shape[::-1])


def case_diagonal(random):
    return Diagonal(random_values(random, random_shape(random)))


def case_select(random):
    return Select(random_mask(random, random_shape(random)))


def case_pad(random):
    shape = random_shape(random)
    return Pad(shape, random.integers(0, 3, (len(shape), 2)).tolist())


def case_difference(random):
    shape = random_shape(random)
    return Difference(shape, random.integers(len(shape)))


def case_integration(random):
    shape = random_shape(random)
    return CausalIntegration(shape, random.integers(len(shape)), leak=random.uniform(-1, 1))


def case_gradient(random):
    return gradient(random_shape(random))


def case_gradient_squared(random):
    return laplacian(random_shape(random)).operator


def case_laplacian(random):
    return laplacian(random_shape(random))


def case_triangle(random):
    shape = random_shape(random)
    return TriangleSmoothing(shape, random_shape(random, len(shape), most=10))


def case_interpolation(random):
    shape = random_shape(random)
    positions = random.uniform(-1, 6, (20, random.integers(1, len(shape) + 1)))
    return Interpolation(positions, shape, degree=random.integers(0, 5))


def case_running_triangle(random):
    shape = random_shape(random)
    return RunningTriangle(shape, random_shape(random, len(shape), most=10))
