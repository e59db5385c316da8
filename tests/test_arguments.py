import numpy as np
import pytest

from helicoid.helix import HelixFilter
from helicoid.methods import fill_missing, inverse_interpolation
from helicoid.operators import Identity, Select, TriangleSmoothing, gradient
from helicoid.solvers import hyperbolic_directions, lsqr, shaped_least_squares

RANDOM = np.random.default_rng(4)
MATRIX, DATA = RANDOM.normal(size=(30, 5)), RANDOM.normal(size=30)


def test_numbers_that_are_whole_but_for_rounding_are_rounded():
    for kind in (np.float32, np.float64):
        lags = np.array([0, 0.172, -0.344], kind) / kind(0.004)
        assert HelixFilter(lags).offsets.ravel().tolist() == [-86, 0, 43]
    assert Identity(0.172 / 0.004).model_shape == (43,)
    assert lsqr(MATRIX, DATA, iterations=6 / 2).iterations == 3
    assert lsqr(MATRIX, DATA, iterations=np.inf, tolerance=1e-6).iterations == 5


def test_indices_are_no_mask_but_zeros_and_ones_are():
    for indices in ([2, 0, 1], np.nonzero(np.eye(3)), [-1]):
        with pytest.raises(ValueError, match="not indices"):
            Select(indices)
    with pytest.raises(ValueError, match="known must be a mask"):
        lsqr(MATRIX, DATA, iterations=1, known=[0, 1, 2, 3, 4])
    assert (Select([1, 0, 1]) @ [7, 8, 9]).tolist() == [7, 9]


def test_solvers_leave_masked_data_out():
    hidden, weights = np.arange(30) % 4 == 0, RANDOM.uniform(1, 2, 30)
    data = np.ma.array(np.where(hidden, 1e30, DATA), mask=hidden)
    plain = np.linalg.lstsq(MATRIX[~hidden], DATA[~hidden])[0]
    np.testing.assert_allclose(
        hyperbolic_directions(MATRIX, data, iterations=30).model, plain, 1e-5
    )
    np.testing.assert_allclose(shaped_least_squares(MATRIX, data, np.eye(5), iterations=30), plain)
    scale = weights * ~hidden
    weighted = np.linalg.lstsq(scale[:, None] * MATRIX, scale * DATA)[0]
    np.testing.assert_allclose(lsqr(MATRIX, data, iterations=30, weights=weights).model, weighted)
    with pytest.raises(ValueError, match="mask"):
        lsqr(MATRIX, data, iterations=1, weights=Identity(30))


def test_a_list_of_masked_rows_keeps_its_masks():
    rows = [np.ma.masked_equal(row, 99) for row in ([0, 1, 2], [1, 99, 3], [2, 3, 4])]
    assert fill_missing(rows, gradient((3, 3)), iterations=5).model[1, 1] == pytest.approx(2)


def test_missing_readings_are_left_out_beside_weights():
    found = inverse_interpolation([0, 0, 0], [1, np.nan, 6], 1, iterations=3, weights=[2, 1, 1])
    assert found.model == pytest.approx(2)


@pytest.mark.parametrize("option", ["regularizer", "preconditioner", "weights"])
def test_a_transposed_operator_is_refused_by_name(option):
    with pytest.raises(ValueError, match=rf"{option}.*\(5, 6\)"):
        lsqr(Identity((6, 5)), DATA, iterations=1, **{option: TriangleSmoothing((5, 6), 2)})
