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


@pytest.mark.parametrize(("points", "stretch"), [(3, 1), (5, 1), (5, 2), (7, 1), (7, 2)])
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


@pytest.mark.parametrize(("points", "slope"), [(7, 0.3), (7, -4.5), (25, 18.4)])
def test_long_filters_delay_low_frequencies_by_their_slope(points, slope):
    taps, omega = shift_taps(slope, points), 0.1
    response = np.sum(taps * np.exp(1j * omega * (np.arange(points) - points // 2)))
    assert taps.sum() == pytest.approx(1)
    assert 2 * np.angle(response) == pytest.approx(slope * omega, abs=1e-9)


@pytest.mark.parametrize("points", [5, 9])
def test_derivative_matches_a_difference(points):
    data, slopes = np.random.default_rng(0).standard_normal((2, 4, 12))
    more, less = (PlaneWaveDestructor(slopes + step, points=points) for step in (1e-5, -1e-5))
    change = (more - less) @ data
    rate = PlaneWaveDestructor(slopes, points=points, derivative=True) @ data
    np.testing.assert_allclose(rate, change / 2e-5, atol=1e-7)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"axis": -1}, "time is last"), ({"points": 4}, "3 or 5"), ({"stretch": 0}, "1 or more")],
)
def test_bad_settings(options, words):
    with pytest.raises(ValueError, match=words):
        PlaneWaveDestructor(np.zeros((3, 9)), **options)
