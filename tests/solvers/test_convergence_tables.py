"""The three tables of Claerbout, Image Estimation by Example, section 5.2.

The column "Norm" is the residual's norm less its final value. The book worked in single precision.
Its rounding shows from the eighth row of the scaled problem, so the rows after the seventh are
checked only for the delay that it causes.
"""

import numpy as np
import pytest

from helicoid.operators import Matrix
from helicoid.solvers import conjugate_directions, lsqr
from helicoid.solvers.success import fitting_success, solver_success

FITTING = np.array(
    [
        [-55, -90, -24, -13, -73, 61, -27, -19, 23, -55],
        [8, -86, 72, 87, -41, -3, -29, 29, -66, 50],
        [84, -49, 80, 44, -52, -51, 8, 86, 77, 50],
    ],
    float,
)
DATA = np.r_[41, 33, -58, np.zeros(10)]
ROUGHENED = np.vstack([FITTING, 100 * (np.eye(10) - np.eye(10, k=-1))])
DAMPED = np.vstack([FITTING, 100 * np.eye(10)])
SCALED = DAMPED * np.arange(1, 11) / 10
TABLES = {
    "roughened": (
        ROUGHENED,
        [20.00397, 12.1478, 8.94394, 6.04517, 2.64738, 0.79238, 0.46083, 0.08301, 0.00542],
    ),
    "damped": (DAMPED, [3.64411, 0.3127]),
    "scaled": (SCALED, [11.59545, 6.97338, 5.64414, 4.32118, 2.64755, 2.01631, 1.2322]),
}


def excess(matrix, solver=conjugate_directions, dtype=np.float64):
    least = np.sqrt(np.linalg.lstsq(matrix, DATA)[1][0])
    return solver(Matrix(matrix), DATA.astype(dtype), iterations=13).residual_norms[1:] - least


@pytest.mark.parametrize("solver", [conjugate_directions, lsqr])
@pytest.mark.parametrize("name", TABLES)
def test_the_printed_norms(name, solver):
    matrix, printed = TABLES[name]
    np.testing.assert_allclose(excess(matrix, solver)[: len(printed)], printed, atol=5e-5)


@pytest.mark.parametrize(("name", "steps"), [("roughened", 10), ("damped", 3), ("scaled", 10)])
def test_the_step_at_which_the_norm_plunges(name, steps):
    norms = excess(TABLES[name][0])
    assert norms[steps - 2] > 1e-3
    assert norms[steps - 1] < 1e-6


def test_single_precision_delays_the_scaled_problem_as_printed():
    norms = excess(SCALED, dtype=np.float32)
    assert norms[9] > 1e-3
    assert norms[-1] < 1e-4


@pytest.mark.parametrize("iterations", [2, 13])
def test_the_two_successes(iterations):
    solution = conjugate_directions(Matrix(ROUGHENED), DATA, iterations=iterations)
    residual, size = ROUGHENED @ solution.model - DATA, np.linalg.norm
    assert fitting_success(solution) == pytest.approx(1 - size(residual) / size(DATA))
    assert solver_success(solution) == pytest.approx(
        1 - size(residual @ ROUGHENED) / size(DATA @ ROUGHENED)
    )


def test_zero_data_are_fitted_with_full_success():
    solution = conjugate_directions(Matrix(DAMPED), 0 * DATA, iterations=3)
    assert fitting_success(solution) == solver_success(solution) == 1
