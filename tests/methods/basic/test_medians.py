import numpy as np
import pytest

from helicoid.methods.basic.medians import percentile, robust_spread, running_median


def test_percentiles_are_samples():
    assert [percentile([5, 1, np.nan, 3, 1, 2], p) for p in (0, 50, 80, 100)] == [1, 2, 3, 5]
    with pytest.raises(ValueError, match="known samples"):
        percentile([np.nan], 50)


def test_the_spread_ignores_wild_values():
    noise = 3 * np.random.default_rng(0).standard_normal(20000)
    noise[:100] = 1e9
    assert robust_spread(noise) == pytest.approx(3, rel=0.03)


def test_the_running_median_steps_over_gaps():
    np.testing.assert_array_equal(
        running_median([1, 2, np.nan, 9, 3, 4], 1), [2, 2, np.nan, 3, 4, 3]
    )


def test_despike_marks_only_the_burst(helicoid):
    trace = np.sin(np.arange(200) / 9)
    trace[50:53] += 4
    np.save("a.npy", trace)
    helicoid("despike a.npy -o b.npy")
    assert np.flatnonzero(np.isnan(np.load("b.npy"))).tolist() == [50, 51, 52]
    assert "radius" in helicoid("despike a.npy --radius 0 -o c.npy", fails=True)


def test_soft_clip_takes_its_threshold_from_live_samples(helicoid):
    np.save("a.npy", [0.0, 0, 0, 3, 4, -4e9])
    helicoid("soft-clip a.npy --percentile 50 -o b.npy")
    np.testing.assert_allclose(np.load("b.npy"), [0, 0, 0, 2.4, 8**0.5, -4])
