"""Ordinary kriging against its dense equations, with a row that makes the weights sum to 1."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from helicoid.kernels.covariances import add_patches, simulate, weigh

SMOOTHNESS = pytest.mark.parametrize("smooth", [0.0, 1.0])


def kriged(places, noise, smooth, target):
    """The weights, and the variance."""
    distances = cdist(places, np.vstack([places, target]))
    covariances = (1 + smooth * distances) * np.exp(-distances)
    matrix = np.pad(covariances[:, :-1] + np.diag(noise), (0, 1), constant_values=1)
    matrix[-1, -1] = 0
    right = np.append(covariances[:, -1], 1)
    solved = np.linalg.solve(matrix, right)
    return solved[:-1], 1 - solved @ right


@SMOOTHNESS
def test_weights_and_variances(smooth):
    random = np.random.default_rng(1)
    places, targets = random.uniform(0, 3, (2, 9, 2))
    places[3] = 500
    noise, counts = random.uniform(0.01, 0.5, 9), 1 + np.arange(9) % 5
    neighbours = np.array([random.permutation(9)[:5] for _ in targets])
    neighbours[np.arange(5) >= counts[:, None]] = -1
    weights, variances = np.zeros((9, 5)), np.empty(9)
    weigh(places, noise, smooth, targets, neighbours, weights, variances)
    for n, count in enumerate(counts):
        near = neighbours[n, :count]
        expected, variance = kriged(places[near], noise[near], smooth, targets[n])
        assert_allclose(weights[n], np.pad(expected, (0, 5 - count)), rtol=0, atol=1e-12)
        assert_allclose(variances[n], variance, rtol=0, atol=1e-12)


@SMOOTHNESS
def test_patches_are_blended_by_smooth_tapers(smooth):
    random = np.random.default_rng(2)
    places, steps = random.uniform(0, 3, (9, 2)), random.uniform(-0.5, 0.5, (2, 2))
    noise, values = random.uniform(0.01, 0.5, (2, 9))
    centres = np.array([(0, 0), (3, 3), (3, 6), (6, 9)])
    neighbours = np.array([random.permutation(9)[:4] for _ in centres])
    found, expected = np.zeros((2, 7, 9))
    add_patches(places, noise, smooth, values, centres, neighbours, 3, steps, found)
    for centre, near in zip(centres, neighbours, strict=True):
        for node in np.ndindex(expected.shape):
            tent = np.maximum(1 - np.abs(node - centre) / 3, 0)
            weights = kriged(places[near], noise[near], smooth, node @ steps)[0]
            expected[node] += np.prod(3 * tent**2 - 2 * tent**3) * weights @ values[near]
    assert_allclose(found, expected, rtol=0, atol=1e-12)


def test_simulation_solves_a_triangular_system():
    random = np.random.default_rng(3)
    neighbours = np.array([random.integers(-1, n, 3) for n in range(2, 12)])
    weights, given, matrix = random.normal(size=(10, 3)), random.normal(size=12), np.eye(12)
    np.subtract.at(matrix, (np.arange(2, 12)[:, None], neighbours), weights * (neighbours >= 0))
    found = given.copy()
    simulate(neighbours, weights, found)
    assert_allclose(matrix @ found, given)
