"""The kernels of gridding, against dense matrices of SciPy's B-splines."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline

from helicoid.kernels import surfaces

SHAPES = pytest.mark.parametrize("shape", [(3, 5), (4, 7), (7, 6), (5, 15)])
OFFSETS = [(dy, dx) for dy in range(3) for dx in range(-2, 3) if (dy, dx) >= (0, 0)]


def splines(places, count):
    """A row of all the quadratic splines for each place. Past each end the last piece goes on."""
    return BSpline(np.arange(-2, count + 1), np.eye(count), 2)(places)


def sampling(points, shape):
    down, across = (splines(each, count) for each, count in zip(points.T, shape, strict=True))
    return np.einsum("ny,nx->nyx", down, across).reshape(len(points), -1)


def with_spares(values, width):
    return np.concatenate([values, np.zeros((2 * width + 2, *values.shape[1:]))])


def upper_triangle(bands, width):
    count = len(bands) - 2 * width - 2
    matrix = np.zeros((count, len(bands)))
    for slot, (dy, dx) in enumerate(OFFSETS):
        matrix[np.arange(count), np.arange(count) + dy * width + dx] += bands[:count, slot]
    assert not matrix[:, count:].any()
    return matrix[:, :count]


def symmetric(bands, width):
    upper = upper_triangle(bands, width)
    return upper + np.triu(upper, 1).T


def normal_equations(random, shape):
    """L* W L for random points, as bands and as a dense matrix."""
    points = random.uniform(-0.3, np.subtract(shape, 1.7), (600, 2))
    weights = random.uniform(0.5, 2, 600)
    bands = with_spares(np.zeros((np.prod(shape), surfaces.BANDS)), shape[1])
    surfaces.add_points(weights, *shape, 4 * points, 0.25, bands)
    matrix = sampling(points, shape)
    return bands, matrix.T @ (weights[:, None] * matrix)


@SHAPES
def test_reading_the_surface_and_its_adjoint(shape):
    random = np.random.default_rng(1)
    points = random.uniform(-1.5, shape, (80, 2))
    matrix = sampling(points, shape)
    model, values = random.normal(size=matrix.shape[1]), random.normal(size=80)
    found, total = np.full(80, np.nan), model.copy()
    surfaces.evaluate(model, *shape, 2 * points, 0.5, found)
    assert_allclose(found, matrix @ model, atol=1e-11)
    surfaces.spread(values, *shape, 2 * points, 0.5, total)
    assert_allclose(total, model + matrix.T @ values, atol=1e-11)


@SHAPES
def test_the_normal_equations_and_their_product(shape):
    random = np.random.default_rng(2)
    bands, matrix = normal_equations(random, shape)
    assert_allclose(symmetric(bands, shape[1]), matrix, atol=1e-11)
    model, found = random.normal(size=len(matrix)), np.full(len(bands), np.nan)
    surfaces.multiply(bands, shape[1], with_spares(model, shape[1]), found)
    assert_allclose(found, with_spares(matrix @ model, shape[1]), atol=1e-11)


@SHAPES
@pytest.mark.parametrize("scale", [1e-14, 1, 1e14])
def test_the_factor_is_incomplete_cholesky_with_the_rest_on_the_diagonal(shape, scale):
    random, width = np.random.default_rng(3), shape[1]
    bands, matrix = normal_equations(random, shape)
    places = np.argwhere(np.ones(shape))
    in_stencil = (np.abs(places[:, None] - places) <= 2).all(axis=2)
    rest, taps = matrix.copy(), np.zeros_like(matrix)
    for n in range(len(rest)):
        taps[n, n:] = rest[n, n:] / rest[n, n]
        fill = np.outer(taps[n], taps[n]) * rest[n, n]
        fill[n] = fill[:, n] = 0
        rest += np.diag(np.abs(fill * ~in_stencil).sum(axis=1)) - fill * in_stencil
    pivots = rest.diagonal()

    found = np.zeros_like(bands)
    surfaces.factor(scale * bands, width, found)
    expected = np.triu(taps, 1) + np.diag(1 / (scale * pivots))
    assert_allclose(upper_triangle(found, width), expected, rtol=1e-7)
    values = random.normal(size=len(matrix))
    solved = with_spares(scale * values, width)
    surfaces.divide(found, width, solved)
    expected = np.linalg.solve(taps.T @ (pivots[:, None] * taps), values)
    assert_allclose(solved, with_spares(expected, width), rtol=1e-6)


@SHAPES
@pytest.mark.parametrize("terms", [1, 3])
def test_sums_of_products(shape, terms):
    random = np.random.default_rng(4)
    down, across = (random.normal(size=(terms, size, surfaces.BANDS)) for size in shape)
    expected = np.einsum("tjs,tis->jis", down, across).reshape(-1, surfaces.BANDS)
    bands = with_spares(np.full_like(expected, np.nan), shape[1])
    surfaces.set_products(down, across, bands)
    assert_allclose(bands, with_spares(expected, shape[1]), atol=1e-13)


@pytest.mark.parametrize("intervals", [1, 2, 6])
def test_overlaps(intervals):
    first, second = np.random.default_rng(5).normal(size=(2, intervals, 3, 3))
    matrix, found = np.zeros((intervals + 2, intervals + 6)), np.zeros((intervals + 2, 5))
    for n in range(intervals):
        matrix[n : n + 3, n + 2 : n + 5] += first[n].T @ second[n]
    surfaces.overlaps(first, second, found)
    assert_allclose(found, [row[i : i + 5] for i, row in enumerate(matrix)], atol=1e-13)


@SHAPES
def test_a_finer_mesh_holds_the_same_surface(shape):
    random = np.random.default_rng(6)
    coarse_shape = [(size - 1) // 2 + 2 for size in shape]
    points = random.uniform(0, np.subtract(shape, 2), (900, 2))
    matrix = np.linalg.lstsq(sampling(points, shape), sampling(points / 2, coarse_shape))[0]
    fine, coarse = (random.normal(size=size) for size in matrix.shape)
    finer, coarser = fine.copy(), coarse.copy()
    surfaces.transfer(coarse, finer, *shape, False)
    assert_allclose(finer, fine + matrix @ coarse, atol=1e-9)
    surfaces.transfer(coarser, fine, *shape, True)
    assert_allclose(coarser, coarse + matrix.T @ fine, atol=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3, 9])
def test_tridiagonal_systems(size):
    random = np.random.default_rng(7)
    diagonal, beside = random.uniform(2, 3, size), random.uniform(-1, 1, size - 1)
    values = random.normal(size=size)
    solved = values.copy()
    surfaces.solve_tridiagonal(diagonal, beside, solved)
    assert_allclose((np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1)) @ solved, values)
