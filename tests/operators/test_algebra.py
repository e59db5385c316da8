import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import linalg

from helicoid.operators import Block, Diagonal, Identity, Matrix, Operator, Select, dot_test
from helicoid.operators.vectors import dot, inner, product

random = np.random.default_rng(0)
A, B = random.standard_normal((2, 5, 3)) + 1j * random.standard_normal((2, 5, 3))
C = random.standard_normal((3, 4))


def test_algebra_is_that_of_matrices():
    combined = (np.float32(2) * Matrix(A) - Matrix(B) * 1j) @ Matrix(C)
    assert_allclose(combined.dense(), (2 * A - 1j * B) @ C)
    assert_allclose(combined.H.dense(), ((2 * A - 1j * B) @ C).conj().T)


def test_blocks_are_those_of_matrices():
    block = Block([[Matrix(A), None], [Identity(3), Matrix(C)]])
    assert_allclose(block.dense(), np.block([[A, np.zeros((5, 4))], [np.eye(3), C]]))
    parts = [np.ones(3), np.zeros(4)]
    assert [p.tolist() for p in block.split_model(Block.join(parts))] == [p.tolist() for p in parts]


def test_scipy_solvers_accept_operators():
    data = random.standard_normal(5) + 0j
    best = np.linalg.lstsq(A, data)[0]
    assert_allclose(linalg.lsqr(Matrix(A), data, atol=1e-12, btol=1e-12)[0], best)
    assert_allclose(linalg.lsmr(Matrix(A), data, atol=1e-12, btol=1e-12, maxiter=20)[0], best)
    assert_allclose(linalg.cg(Matrix(A).H @ Matrix(A), A.conj().T @ data, rtol=1e-12)[0], best)


def test_the_dot_test_catches_a_wrong_adjoint():
    class Shift(Operator):
        def forward(self, model, out):
            out[:] = np.roll(model, 1)

        adjoint = forward

    with pytest.raises(AssertionError, match="fails the dot-product test"):
        dot_test(Shift(9, 9))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Matrix(A) @ np.ones(4), r"takes shape \(3,\), not \(4,\)"),
        (lambda: Matrix(A) @ Matrix(A), "cannot apply"),
        (lambda: Matrix(A) + Matrix(C), "cannot add"),
        (lambda: Block([[Matrix(A), Matrix(C)]]), "need one shape"),
        (lambda: Select(np.zeros(3, bool)), "selects no samples"),
        (lambda: Diagonal(["a"]), "expected numbers"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()


def test_vector_products_match_numpy():
    x, y = random.standard_normal((2, 1001)) + 1j * random.standard_normal((2, 1001))
    assert inner(x, y) == pytest.approx(np.vdot(x, y))
    assert dot(x.real, y.real) == pytest.approx(x.real @ y.real)
    assert_allclose(product(x, y[:3, None]), x * y[:3, None])
