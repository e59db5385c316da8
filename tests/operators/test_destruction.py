import numpy as np
import pytest

from helicoid.operators.destruction import PlaneWaveDestructor, shift_taps


def test_taps_are_those_of_the_thesis():
    s = 0.3
    three = [(1 - s) * (2 - s) / 12, (2 + s) * (2 - s) / 6, (1 + s) * (2 + s) / 12]
    np.testing.assert_allclose(shift_taps(s, 3), three)
    five = shift_taps(s, 5)
    assert five[0] == pytest.approx((1 - s) * (2 - s) * (3 - s) * (4 - s) / 1680)
    assert five[2] == pytest.approx((4 - s) * (3 - s) * (3 + s) * (4 + s) / 280)
    assert five[3] == pytest.approx((4 - s) * (2 + s) * (3 + s) * (4 + s) / 420)


@pytest.mark.parametrize(("points", "stretch"), [(3, 1), (5, 1), (5, 2)])
def test_against_a_plain_loop(points, stretch):
    data, slopes = np.random.default_rng(0).standard_normal((2, 3, 2, 14))
    wanted, lags = np.zeros_like(data), stretch * (np.arange(points) - points // 2)
    for y, x, t in np.ndindex(2, 2, 14):
        if lags[-1] <= t < 14 - lags[-1]:
            change = data[y + 1, x, t + lags] - data[y, x, t - lags]
            wanted[y, x, t] = shift_taps(slopes[y, x, t], points) @ change
    operator = PlaneWaveDestructor(slopes, axis=0, points=points, stretch=stretch)
    np.testing.assert_allclose(operator @ data, wanted, atol=1e-12)
    np.testing.assert_array_equal(operator.valid_outputs(np.ones(data.shape, bool)), wanted != 0)


def test_derivative_matches_a_difference():
    data, slopes = np.random.default_rng(0).standard_normal((2, 4, 12))
    change = (PlaneWaveDestructor(slopes + 1e-5) - PlaneWaveDestructor(slopes - 1e-5)) @ data
    rate = PlaneWaveDestructor(slopes, derivative=True) @ data
    np.testing.assert_allclose(rate, change / 2e-5, atol=1e-7)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"axis": -1}, "time is last"), ({"points": 4}, "3 or 5"), ({"stretch": 0}, "1 or more")],
)
def test_bad_settings(options, words):
    with pytest.raises(ValueError, match=words):
        PlaneWaveDestructor(np.zeros((3, 9)), **options)
