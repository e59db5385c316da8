"""Mistakes that are easy to make give the right numbers, or an error that says what to do."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.sparse.linalg import aslinearoperator

from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter
from helicoid.methods import prediction_error_filter
from helicoid.operators import Diagonal, Difference, Matrix, Operator, dot_test
from helicoid.solvers import conjugate_directions, hyperbolic_directions, lsqr

RANDOM = np.random.default_rng(0)
MATRIX, MODEL = RANDOM.normal(size=(8, 8)), RANDOM.normal(size=8)
FILTER = HelixFilter.from_array([1, -0.5])


class Writes(Operator):
    def __init__(self):
        self.model_shape = self.data_shape = (8,)

    def forward(self, model, out):
        for i in range(8):
            out[i] = MATRIX[i] @ model

    def adjoint(self, data, out):
        out[...] = self.cast(MATRIX.T, out.dtype) @ data


class Returns(Writes):
    def forward(self, model, out):
        return MATRIX @ model


class Adds(Writes):
    def forward(self, model, out):
        out += MATRIX @ model


class Rebinds(Writes):
    def forward(self, model, out):
        out = MATRIX @ model  # noqa: F841


@pytest.mark.parametrize("shift", [-3, 0, 3])
@pytest.mark.parametrize(
    "operator",
    [
        HelixConvolution(FILTER, 8),
        HelixDivision(FILTER, 8),
        Difference(8),
        Matrix(MATRIX),
        Writes(),
    ],
    ids=repr,
)
def test_output_may_overlap_input(operator, shift):
    for method, whole in ((operator.forward, operator), (operator.adjoint, operator.H)):
        memory = np.sin(np.arange(14.0))
        given, out = memory[3:11], memory[3 + shift : 11 + shift]
        expected = whole @ given.copy()
        method(given, out=out)
        np.testing.assert_array_equal(out, expected)


@pytest.mark.parametrize("kind", [Writes, Returns, Adds])
def test_a_result_may_be_written_returned_or_added(kind):
    dot_test(kind())
    np.testing.assert_allclose((kind() @ kind()).dense(), MATRIX @ MATRIX)
    assert not (kind() @ np.zeros(8)).any()


def test_a_lost_result_is_refused_but_a_zero_one_is_not():
    class First(Writes):
        def forward(self, model, out):
            out[0] += model[0]

    class Short(Writes):
        def forward(self, model, out):
            return np.diff(model)

    with pytest.raises(ValueError, match=r"Rebinds.forward .*out\[...\] ="):
        Rebinds() @ MODEL
    with pytest.raises(ValueError, match=r"returned shape \(7,\)"):
        Short() @ MODEL
    assert not (First() @ np.arange(8.0)).any()


@pytest.mark.parametrize("values", [[1, -1], [-1, 1], [1, -2, 1], [1, 0, -1], [2, -1], [1, 1]])
def test_coefficients_are_not_taken_for_offsets(values):
    with pytest.raises(ValueError, match="from_array"):
        HelixFilter(values)


@pytest.mark.parametrize("box", [[1, -1], [[1, -1], [2, 3]]])
def test_a_filter_is_not_taken_for_an_operator(box):
    with pytest.raises(TypeError, match="convolution"):
        lsqr(HelixFilter.from_array(box), MODEL, iterations=1)


def test_offsets_are_still_offsets():
    for lags in ([0, 1, 2], [-1, 0, 1], [3], [2, 1, 0], [-2, 2]):
        assert HelixFilter(lags).offsets.ravel().tolist() == sorted(lags)
    assert prediction_error_filter(MODEL, [1, 0, -1]).offsets.ravel().tolist() == [-1, 0, 1]


@pytest.mark.parametrize("matrix", [MATRIX[:5], MATRIX[:5] + 1j * MATRIX[3:]])
def test_the_transpose_does_not_conjugate(matrix):
    np.testing.assert_allclose(Matrix(matrix).T.dense(), matrix.T)
    np.testing.assert_allclose(Matrix(matrix).T.H.dense(), matrix.conj())


def test_sums_and_products_may_be_built_in_loops():
    term = Diagonal(MODEL)
    left = right = term
    product = flip = Diagonal(-np.ones(8))
    for _ in range(1200):
        left, right, product = left + term, term + right, flip @ product
    for total in (left, right, sum([term] * 1201)):
        np.testing.assert_allclose(total.H @ np.ones(8), 1201 * MODEL)
    np.testing.assert_array_equal(product @ MODEL, -MODEL)


def test_a_scipy_operator_on_the_left():
    product = aslinearoperator(MATRIX) @ aslinearoperator(Diagonal(MODEL))
    np.testing.assert_allclose(lsqr(product, MATRIX @ MODEL, iterations=99).model, 1)


@pytest.mark.parametrize("solver", [lsqr, conjugate_directions, hyperbolic_directions])
def test_a_solver_says_whether_it_converged(solver):
    data = MATRIX @ MODEL
    assert not solver(MATRIX, data, iterations=2).converged
    assert solver(MATRIX, data, iterations=2, tolerance=0.9).converged
    assert solver(MATRIX, data, iterations=500).converged
    assert solver(np.eye(8), data, iterations=1).converged


def test_the_package_leads_to_its_parts_and_imports_none():
    code = "import sys, helicoid; assert 'numpy' not in sys.modules; helicoid.io.Axis"
    subprocess.run([sys.executable, "-c", code + "; assert 'helix' in dir(helicoid)"], check=True)
