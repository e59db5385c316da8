import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from helicoid.methods import (
    bin_fold,
    bin_mean,
)

random = np.random.default_rng(0)


def test_binning_matches_scipy():
    places, values = random.uniform(-1, 7, (60, 2)), random.standard_normal(60)
    edges = [np.arange(7) - 0.5, np.arange(6) - 0.5]
    mean, count = (
        stats.binned_statistic_2d(*places.T, values, kind, edges).statistic
        for kind in ("mean", "count")
    )
    assert_allclose(bin_mean(places, values, (6, 5)), mean)
    assert_array_equal(bin_fold(places, (6, 5)), count)
