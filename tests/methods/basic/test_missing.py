import numpy as np
from numpy.testing import assert_allclose

from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter
from helicoid.methods import (
    fill_missing,
    fill_preconditioned,
)
from helicoid.operators import gradient

random = np.random.default_rng(0)


def test_the_gradient_fills_a_hole_in_a_harmonic_function():
    y, x = np.indices((15, 15))
    truth = (x * x - y * y) * -1.0
    holed = np.where(np.hypot(x - 7, y - 6) < 4, np.nan, truth)
    filled = fill_missing(holed, gradient(truth.shape), iterations=200).model
    assert_allclose(filled, truth, atol=1e-9)
    assert filled[~np.isnan(holed)].tobytes() == truth[~np.isnan(holed)].tobytes()


def test_preconditioning_reaches_the_same_fill():
    filter = HelixFilter.from_array([[0, 1, -0.4], [-0.1, -0.3, -0.1]])
    data = np.where(random.random((9, 11)) < 0.3, random.standard_normal((9, 11)), np.nan)
    plain = fill_missing(data, HelixConvolution(filter, data.shape), iterations=300)
    quick = fill_preconditioned(data, HelixDivision(filter, data.shape), iterations=300)
    assert_allclose(quick.model, plain.model, atol=1e-9)
