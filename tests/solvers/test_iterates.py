"""The way to the minimum, which a test of the end alone would not see."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from helicoid.operators import Diagonal, Matrix
from helicoid.solvers import (
    conjugate_directions,
    hyperbolic_directions,
    lsqr,
    reweighted_least_squares,
    shaped_least_squares,
)

random = np.random.default_rng(0)
MATRIX, DATA = random.normal(size=(30, 6)) * np.arange(1, 7), random.standard_cauchy(30)


def penalty(model, threshold):
    return np.sum(threshold * np.hypot(threshold, MATRIX @ model - DATA) - threshold**2)


def gradient(model, threshold):
    residual = MATRIX @ model - DATA
    return MATRIX.T @ (residual / np.hypot(1, residual / threshold))


@pytest.mark.parametrize("threshold", [0.01, 0.5, 5])
def test_each_hyperbolic_step_gains_nearly_all_that_its_plane_offers(threshold):
    found = hyperbolic_directions(
        MATRIX, DATA, iterations=6, threshold=threshold, snapshots=range(7)
    )
    models, steps = found.snapshots, np.diff(found.snapshots, axis=0, prepend=0)
    assert_allclose(found.residual_norms**2 / 2, [penalty(m, threshold) for m in models])
    for n, model in enumerate(models[:-1]):
        plane = np.column_stack([gradient(model, threshold), steps[n]])
        assert found.gradient_norms[n] == pytest.approx(np.linalg.norm(plane[:, 0]))
        assert_allclose(plane @ np.linalg.lstsq(plane, steps[n + 1])[0], steps[n + 1], atol=1e-12)
        best = minimize(lambda x, m=model, p=plane: penalty(m + p @ x, threshold), [0, 0]).fun
        before, after = penalty(model, threshold), penalty(models[n + 1], threshold)
        assert before - after > 0.9 * (before - best)


def test_each_round_of_reweighting_is_a_weighted_fit():
    found = reweighted_least_squares(
        MATRIX, DATA, rounds=3, iterations=30, threshold=0.5, snapshots=range(4)
    )
    model = np.zeros(6)
    for snapshot, slope in zip(found.snapshots, found.gradient_norms, strict=True):
        assert_allclose(snapshot, model, atol=1e-10)
        assert slope == pytest.approx(np.linalg.norm(gradient(model, 0.5)))
        weights = np.hypot(1, (MATRIX @ model - DATA) / 0.5) ** -0.5
        model = np.linalg.lstsq(weights[:, None] * MATRIX, weights * DATA)[0]


def test_shaping_takes_preconditioned_steps_until_its_tolerance():
    shaper = np.linspace(0.2, 0.9, 6)
    system = MATRIX.T @ MATRIX + 9 * np.diag(1 / shaper - 1)
    right, space, falls = MATRIX.T @ DATA, [shaper * (MATRIX.T @ DATA)], []
    for steps in range(1, 5):
        basis = np.linalg.qr(np.transpose(space))[0]
        expected = basis @ np.linalg.solve(basis.T @ system @ basis, basis.T @ right)
        space.append(shaper * (system @ space[-1]))
        falls.append(np.sqrt(shaper @ (right - system @ expected) ** 2 / (shaper @ right**2)))
        problem = MATRIX, DATA, Diagonal(shaper)
        assert_allclose(shaped_least_squares(*problem, iterations=steps, scale=3), expected)
        if falls[-1] == min(falls):
            found = shaped_least_squares(
                *problem, iterations=9, scale=3, tolerance=1.001 * falls[-1]
            )
            assert_allclose(found, expected)


@pytest.mark.parametrize("solver", [lsqr, conjugate_directions])
@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("data", [DATA, MATRIX @ np.ones(6)], ids=["noisy", "exact"])
def test_a_solver_stops_by_itself_at_rounding_and_no_sooner(solver, scale, data):
    found = solver(scale * MATRIX, scale * data, iterations=500)
    assert found.converged
    assert 6 <= found.iterations < 40
    assert_allclose(found.model, np.linalg.lstsq(MATRIX, data)[0], rtol=0, atol=1e-14)
    assert_allclose(found.residual / scale, MATRIX @ found.model - data, atol=1e-12)


@pytest.mark.parametrize("memory", [0, 1, 2, 3])
def test_each_step_is_made_conjugate_to_as_many_as_are_remembered(memory):
    """With a wrong adjoint no step is conjugate to the earlier ones by itself."""

    class Inexact(Matrix):
        def adjoint(self, data, out):
            out[:] = (self.matrix + 1).T @ data

    found = conjugate_directions(
        Inexact(MATRIX), DATA, iterations=5, memory=memory, snapshots=range(6)
    )
    images = np.diff(found.snapshots, axis=0) @ MATRIX.T
    is_conjugate = np.abs(images[:-1] @ images[-1]) < 1e-11
    assert is_conjugate.tolist() == [False] * (4 - memory) + [True] * memory


@pytest.mark.parametrize(
    "solver",
    [
        lsqr,
        conjugate_directions,
        hyperbolic_directions,
        partial(reweighted_least_squares, rounds=3),
    ],
)
@pytest.mark.parametrize("gain", [2.0**-60, 1, 2.0**60])
@pytest.mark.parametrize("unit", [2.0**-60, 2.0**60])
def test_the_steps_do_not_depend_on_the_units(solver, gain, unit):
    def solve(gain, unit):
        robust = {} if solver in (lsqr, conjugate_directions) else {"threshold": 0.5 * unit}
        return solver(gain * MATRIX, unit * DATA, iterations=4, **robust).model * gain / unit

    assert_allclose(solve(gain, unit), solve(1, 1), rtol=1e-12)


@pytest.mark.parametrize("solver", [lsqr, conjugate_directions])
def test_an_exact_fit_stops_at_the_first_residual_that_is_below_rounding(solver):
    gains = np.linspace(1, 3, 300)  # so that each step only halves the residual
    norms = solver(Diagonal(gains), np.ones(300), iterations=500).residual_norms
    assert norms[-1] <= np.finfo(float).eps / 8 * norms[0] < norms[-2]
