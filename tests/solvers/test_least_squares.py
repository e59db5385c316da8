"""Conjugate directions, LSQR and shaping, against dense algebra, SciPy and the textbook."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse import linalg

from helicoid.operators import Matrix, TriangleSmoothing
from helicoid.solvers import conjugate_directions, lsqr, shaped_least_squares

random = np.random.default_rng(0)
F, A, P = random.standard_normal((14, 8)), random.standard_normal((6, 8)), np.tri(8)
D, START, W = random.standard_normal(14), random.standard_normal(8), random.uniform(0.5, 2, 14)
each_solver = pytest.mark.parametrize(
    "solve", [conjugate_directions, partial(conjugate_directions, memory=5), lsqr]
)


def test_the_textbooks_five_by_four_example():
    matrix = np.array([[1, 1, 1, 1, 1], [1, 2, 3, 4, 5], [1, 0, 1, 0, 1], [0, 0, 0, 1, 1]]).T
    printed = [
        [0.43457383, 1.56124675, 0.27362058, 0.25752524],
        [0.51313990, 1.38677299, 0.87905121, 0.56870615],
        [0.39144871, 1.24044561, 1.08974111, 1.46199656],
        [1.00001287, 1.00004792, 1.00000811, 2.00000739],
    ]
    data = [3.0, 3, 5, 7, 9]
    found = conjugate_directions(Matrix(matrix), data, iterations=4, snapshots=[1, 2, 3, 4])
    assert_allclose(found.snapshots, printed, rtol=0, atol=5e-5)  # printed from single precision
    assert_allclose(found.model, [1, 1, 1, 2])
    first = conjugate_directions(Matrix(matrix), data, iterations=1).residual
    assert_allclose(
        first, [-0.73055887, 0.55706739, 0.39193487, -0.06291389, -0.22804642], atol=2e-6
    )


@each_solver
def test_iterates_and_history_are_those_of_scipy(solve):
    found = solve(Matrix(F), D, iterations=5, snapshots=range(1, 6))
    theirs = np.array([linalg.lsqr(F, D, atol=0, btol=0, iter_lim=n)[0] for n in range(1, 6)])
    residuals = np.vstack([D, D - theirs @ F.T])
    assert_allclose(found.snapshots, theirs)
    assert_allclose(found.residual_norms, np.linalg.norm(residuals, axis=1))
    assert_allclose(found.gradient_norms, np.linalg.norm(residuals @ F, axis=1))


@each_solver
@pytest.mark.parametrize("regularized", [False, True])
@pytest.mark.parametrize("preconditioned", [False, True])
@pytest.mark.parametrize("constrained", [False, True])
def test_every_form_of_problem_matches_dense_algebra(
    solve, regularized, preconditioned, constrained
):
    known = np.arange(8) % 3 == 0 if constrained else np.zeros(8, bool)
    update = np.diag(~known) @ (P if preconditioned else np.eye(8))
    penalty, wanted = (A @ update, -A @ START) if regularized else (np.eye(8), np.zeros(8))
    goals = np.vstack([W[:, None] * F @ update, 0.7 * penalty])
    best = START + update @ np.linalg.lstsq(goals, np.r_[W * (D - F @ START), 0.7 * wanted])[0]
    found = solve(
        Matrix(F),
        D,
        iterations=200,
        weights=W,
        epsilon=0.7,
        start=START,
        known=known if constrained else None,
        regularizer=Matrix(A) if regularized else None,
        preconditioner=Matrix(P) if preconditioned else None,
    )
    assert_allclose(found.model, best, atol=1e-9)
    assert_allclose(found.residual, F @ best - D, atol=1e-9)
    assert_array_equal(found.model[known], START[known])


@each_solver
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64, np.complex128])
@pytest.mark.parametrize("seed", range(4))
def test_rank_deficient_problems_end_at_the_least_model(solve, dtype, seed):
    random = np.random.default_rng(seed)
    left, right = random.integers(-3, 4, (14, 4)), random.integers(-3, 4, (4, 8))
    matrix = (left + 1j * left[::-1] if np.dtype(dtype).kind == "c" else left) @ right
    found = solve(Matrix(matrix), D.astype(dtype), iterations=300).model
    assert found.dtype == dtype
    assert_allclose(found, np.linalg.lstsq(matrix, D)[0], atol=100 * np.finfo(dtype).eps)


@each_solver
@pytest.mark.parametrize("scale", [0, 1e-20, 1e20])
def test_zero_data_and_extreme_scales(solve, scale):
    found = solve(Matrix(F), (scale * D).astype(np.float32), iterations=50)
    assert_allclose(found.model, scale * np.linalg.lstsq(F, D)[0], rtol=1e-4)
    assert (found.iterations == 0) == (scale == 0)


@each_solver
def test_the_stopping_rule_and_progress(solve):
    seen = []
    found = solve(Matrix(F), D, iterations=50, tolerance=0.05, progress=seen.append)
    assert found.gradient_norms[-1] <= 0.05 * found.gradient_norms[0] < found.gradient_norms[-2]
    assert seen == list(range(1, found.iterations + 1))


def test_no_memory_is_steepest_descent():
    model = np.zeros(8)
    for _ in range(3):
        gradient = F.T @ (D - F @ model)
        model += gradient * (gradient @ gradient) / np.sum((F @ gradient) ** 2)
    assert_allclose(conjugate_directions(Matrix(F), D, iterations=3, memory=0).model, model)


def test_a_long_memory_resists_rounding():
    matrix, data = np.diag(np.logspace(0, -3, 30)), np.ones(30, np.float32)
    short, long = (
        conjugate_directions(Matrix(matrix), data, iterations=32, memory=memory).residual_norms[-1]
        for memory in (1, 30)
    )
    assert long < short / 100


@each_solver
def test_nan_and_infinity_stop_with_their_cause(solve):
    holed = np.where(np.arange(14) == 3, np.nan, D)
    with pytest.raises(ValueError, match="data hold NaN"):
        solve(Matrix(F), holed, iterations=3)
    with pytest.raises(FloatingPointError, match="NaN or infinity"):
        solve(Matrix(np.where(F > 1, np.inf, F)), D, iterations=3)
    without = solve(Matrix(F), holed, iterations=50, weights=~np.isnan(holed)).model
    assert_allclose(without, np.linalg.lstsq(np.delete(F, 3, 0), np.delete(D, 3))[0])


def test_shaping_solves_its_equation():
    smoother = TriangleSmoothing(8, 3)
    shaper, damping = smoother.dense(), 4 * np.eye(8)
    best = np.linalg.solve(damping + shaper @ (F.T @ F - damping), shaper @ F.T @ D)
    found = shaped_least_squares(Matrix(F), D, smoother, iterations=50, scale=2, tolerance=1e-12)
    assert_allclose(found, best)
