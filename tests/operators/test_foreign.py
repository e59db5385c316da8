"""Matrices, and SciPy's and PyLops' operators, go wherever ours do."""

import numpy as np
import pylops
import pytest
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from helicoid import solvers
from helicoid.methods import fill_missing
from helicoid.operators import Block, Difference, Identity, Matrix, Slicewise, dot_test, laplacian

RANDOM = np.random.default_rng(1)
MATRIX, DATA = RANDOM.normal(size=(30, 12)), RANDOM.normal(size=30)
KINDS = [np.asarray, sparse.csr_array, sparse.lil_matrix, aslinearoperator, pylops.MatrixMult]
every_kind = pytest.mark.parametrize("kind", KINDS)


@every_kind
def test_each_solver_fits(kind):
    expected, operator = np.linalg.lstsq(MATRIX, DATA)[0], kind(MATRIX)
    models = [
        solvers.lsqr(operator, DATA, iterations=50).model,
        solvers.conjugate_directions(operator, DATA, iterations=50).model,
        solvers.hyperbolic_directions(operator, DATA, iterations=50).model,
        solvers.reweighted_least_squares(operator, DATA, rounds=1, iterations=50).model,
        solvers.shaped_least_squares(operator, DATA, kind(np.eye(12)), iterations=50),
    ]
    np.testing.assert_allclose(models, [expected] * 5, atol=1e-5)


@every_kind
def test_options_take_the_shapes_of_our_operator(kind):
    ours = Identity(30, (5, 6)) @ Matrix(MATRIX) @ Identity((3, 4), 12)
    weights, rough, spread = (RANDOM.normal(size=n) for n in [(30, 30), (7, 12), (12, 5)])
    model = solvers.lsqr(
        ours,
        DATA.reshape(5, 6),
        iterations=99,
        weights=kind(weights),
        regularizer=kind(rough),
        preconditioner=kind(spread),
    ).model
    whole = np.vstack([weights @ MATRIX, rough]) @ spread
    expected = spread @ np.linalg.lstsq(whole, np.r_[weights @ DATA, np.zeros(7)])[0]
    np.testing.assert_allclose(model, expected.reshape(3, 4), atol=1e-9)


@every_kind
def test_algebra(kind):
    ours, square = Difference((3, 4)), MATRIX[:12]
    dense, theirs = ours.dense(), kind(square)
    dot_test(theirs, dtype=np.complex128)
    np.testing.assert_allclose((ours - theirs).dense(), dense - square)
    np.testing.assert_allclose(Block([[ours], [theirs]]).dense(), np.vstack([dense, square]))
    np.testing.assert_allclose(Slicewise([theirs] * 2).dense(), np.kron(np.eye(2), square))
    if kind is not np.asarray:  # on the right, an array is a model
        np.testing.assert_allclose((ours @ theirs).dense(), dense @ square)
    if kind in KINDS[:3]:  # the operators of others do not defer to ours
        np.testing.assert_allclose((theirs @ ours).dense(), square @ dense)


@every_kind
def test_a_map_is_filled(kind):
    plane = np.add.outer(np.arange(6.0), np.arange(7.0))
    gappy, ours = np.where(plane == 5, np.nan, plane), laplacian(plane.shape)
    expected = fill_missing(gappy, ours, iterations=50).model
    found = fill_missing(gappy, kind(ours.dense()), iterations=50).model
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_pylops_keeps_its_shapes_and_a_complex_matrix_is_conjugated():
    image = RANDOM.normal(size=(4, 5))
    found = solvers.lsqr(pylops.Transpose((4, 5), (1, 0)), image.T, iterations=3).model
    np.testing.assert_allclose(found, image)
    matrix = MATRIX + 1j * MATRIX[::-1]
    found = solvers.lsqr(sparse.csc_array(matrix), DATA, iterations=50).model
    np.testing.assert_allclose(found, np.linalg.lstsq(matrix, DATA)[0], atol=1e-9)


@pytest.mark.parametrize("other", [None, DATA, "text", np.sin, pylops.Real(30)])
def test_anything_else_is_refused(other):
    with pytest.raises(TypeError, match="operator"):
        solvers.lsqr(other, DATA, iterations=1)
