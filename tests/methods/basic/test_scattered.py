import numpy as np
from numpy.testing import assert_allclose

from helicoid.methods import (
    inverse_interpolation,
)
from helicoid.operators import Difference

random = np.random.default_rng(0)


def test_cubic_splines_recover_a_smooth_curve_at_the_nodes():
    places = random.uniform(0, 19, 400)
    given, wanted = (np.cos(np.pi * (x + 0.5) / 10) for x in (places, np.arange(20)))
    found = inverse_interpolation(places, given, 20, degree=3, iterations=300)
    assert_allclose(found.model, wanted, atol=1e-4)


def test_inverse_interpolation_joins_points_with_lines_and_skips_nan():
    found = inverse_interpolation(
        [2, 4, 8], [1, np.nan, 4], 10, regularizer=Difference(10), epsilon=1e-3, iterations=100
    )
    assert_allclose(found.model, np.interp(np.arange(10), [2, 8], [1, 4]), atol=1e-4)
