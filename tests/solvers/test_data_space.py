"""Regularization in data space, [F P, ε I], against dense algebra and SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import linalg

from helicoid.io import Field, read, write
from helicoid.methods import fit_tracks, regularize_traces
from helicoid.operators import CausalIntegration, Matrix
from helicoid.solvers import conjugate_directions, hyperbolic_directions, lsqr

random = np.random.default_rng(0)
F, P, D = random.standard_normal((6, 9)), np.tri(9), random.standard_normal(6)
START, W, KNOWN = random.standard_normal(9), random.uniform(0.5, 2, 6), np.arange(9) % 4 == 0


def iterate(matrix, data, epsilon, iterations):
    """SciPy's p after so many iterations on [matrix, ε I]."""
    wide = np.hstack([matrix, epsilon * np.eye(len(data))])
    return linalg.lsqr(wide, data, atol=0, btol=0, iter_lim=iterations)[0][: matrix.shape[1]]


@pytest.mark.parametrize("solve", [conjugate_directions, lsqr])
@pytest.mark.parametrize("factor", [1, 1 + 2j])
def test_iterates_are_scipys_and_the_limit_is_the_damped_solution(solve, factor):
    update = np.diag(~KNOWN) @ P
    matrix, target = factor * W[:, None] * F @ update, W * (D - factor * F @ START)
    options = {"preconditioner": Matrix(P), "weights": W, "start": START, "known": KNOWN}
    options |= {"epsilon": 0.7, "iterations": 30, "snapshots": [1, 2, 3]}
    found = solve(Matrix(factor * F), D, data_space=True, **options)
    theirs = [START + update @ iterate(matrix, target, 0.7, n) for n in (1, 2, 3)]
    assert_allclose(found.snapshots, theirs)
    best = matrix.conj().T @ np.linalg.solve(matrix @ matrix.conj().T + 0.49 * np.eye(6), target)
    assert_allclose(found.model, START + update @ best)
    assert_allclose(found.residual, factor * F @ found.model - D)
    stacked = solve(Matrix(factor * F), D, **options)
    assert_allclose(stacked.model, found.model)
    assert np.abs(stacked.snapshots - found.snapshots).max() > 1e-3


def test_what_has_no_data_space_form_is_refused():
    with pytest.raises(ValueError, match="takes a preconditioner"):
        conjugate_directions(Matrix(F), D, iterations=1, data_space=True, regularizer=Matrix(P))
    with pytest.raises(ValueError, match="for least squares"):
        hyperbolic_directions(Matrix(F), D, iterations=1, data_space=True, epsilon=1)


PLACES = np.array([1, 2, 5, 6, 7, 8])
EXPECTED = P @ iterate(P[PLACES], D, 0.7, 2)


@pytest.mark.parametrize(
    "command",
    [
        "infill gappy.h5 --precondition",
        "invert-interpolation points.h5 --like gappy.h5 --precondition",
        "invert-tracks points.h5 --like gappy.h5",
    ],
)
def test_commands(helicoid, command):
    gappy = np.full(9, np.nan)
    gappy[PLACES] = D
    write("gappy.h5", Field(gappy))
    write("points.h5", Field(np.column_stack([PLACES, D])))
    helicoid("stencil --values 1 -1 -o step.h5")
    flags = "--filter step.h5 --epsilon 0.7 --iterations 2 --data-space -o out.h5"
    helicoid(f"{command} {flags}")
    assert_allclose(read("out.h5").values, EXPECTED)
    if "--precondition" in command:
        plain = command.replace("--precondition", flags)
        assert "needs --precondition" in helicoid(plain, fails=True)


def test_methods_reach_the_same_end_by_another_way():
    places, traces = random.uniform(0, 4, (12, 2)), random.standard_normal((12, 3))
    for run in (
        lambda **options: regularize_traces(places, traces, (5, 5), epsilon=1, **options),
        lambda **options: (
            fit_tracks(
                PLACES, D, 9, preconditioner=CausalIntegration(9), epsilon=1, drift=0.5, **options
            ).model
        ),
    ):
        assert_allclose(run(iterations=200, data_space=True), run(iterations=200), atol=1e-7)
        assert np.abs(run(iterations=2, data_space=True) - run(iterations=2)).max() > 1e-3
