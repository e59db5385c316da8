from functools import partial

import numpy as np
import pytest
from scipy.optimize import minimize

from helicoid.operators import Difference, Matrix
from helicoid.solvers import conjugate_directions
from helicoid.solvers.robust import hyperbolic_directions, reweighted_least_squares, soft_clip

SOLVERS = [
    partial(hyperbolic_directions, iterations=200),
    partial(reweighted_least_squares, rounds=150, iterations=8),
]
random = np.random.default_rng(0)
MATRIX, DATA = random.standard_normal((30, 6)), random.standard_cauchy(30)


@pytest.mark.parametrize("solve", SOLVERS)
def test_the_minimum_is_scipys(solve):
    def penalty(m):
        parts = [(MATRIX @ m - DATA, 0.5), (2 * np.diff(m), 0.3)]
        return sum(np.sum(t * np.hypot(t, r) - t * t) for r, t in parts)

    found = solve(
        Matrix(MATRIX),
        DATA,
        threshold=0.5,
        model_threshold=0.3,
        regularizer=Difference(6),
        epsilon=2,
    )
    np.testing.assert_allclose(found.model, minimize(penalty, np.zeros(6)).x, atol=1e-4)
    assert found.residual_norms[-1] ** 2 / 2 == pytest.approx(penalty(found.model))
    assert np.diff(found.residual_norms).max() < 1e-12


@pytest.mark.parametrize("solve", SOLVERS)
def test_a_small_threshold_gives_the_median(solve):
    found = solve(Matrix(np.ones((5, 1))), [1.0, 1, 2, 3, 500], threshold=1e-3)
    assert found.model[0] == pytest.approx(2, abs=1e-2)


def test_with_no_threshold_the_steps_are_conjugate_gradients():
    ours, theirs = (
        solve(Matrix(MATRIX), DATA, iterations=3).model
        for solve in (hyperbolic_directions, conjugate_directions)
    )
    np.testing.assert_allclose(ours, theirs)


def test_soft_clip():
    np.testing.assert_allclose(soft_clip([0.0, -3, 4e9], 4), [0, -2.4, 4])
    with pytest.raises(ValueError, match="above zero"):
        soft_clip([1.0], 0)
    with pytest.raises(ValueError, match="complex"):
        soft_clip([1j], 1)
