"""Kriging against dense algebra, and the uncertainty against fields that are known."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from helicoid.methods import grid, sample
from helicoid.methods.gridding.kriging import Covariance, Kriging, fit_covariance, logarithm
from helicoid.methods.gridding.surface import Readings

SQUARE = {"spacing": 1, "region": (0, 40, 0, 40)}


def matern(a, b, fit):
    """Between rows of (y, x)."""
    sine, cosine = np.sin(np.radians(fit.azimuth)), np.cos(np.radians(fit.azimuth))
    seen = np.array([[cosine, -sine], [sine, cosine]]) * fit.anisotropy ** np.array([-0.5, 0.5])
    r = cdist(a @ seen, b @ seen) / fit.length
    return np.exp(-r) * (1 + r * (fit.smoothness == 1.5))


def drawn(fit, count, seed=0):
    """Places, a field there, and readings of it."""
    random = np.random.default_rng(seed)
    places = random.uniform(0, 40, (count, 2))
    factor = np.linalg.cholesky(matern(places, places, fit) + 1e-9 * np.eye(count))
    truth = factor @ random.standard_normal(count)
    return places, truth, truth + fit.nugget**0.5 * random.standard_normal(count)


def readings(places, values, weights=1.0):
    ones = np.ones(len(values))
    return Readings(places, values, weights * ones, np.inf * ones, 0 * ones)


@pytest.mark.parametrize("fit", [Covariance(0.5, 9, 0.1), Covariance(1.5, 5, 0.01, 3, 30)])
def test_it_is_ordinary_kriging(fit):
    places, _, values = drawn(fit, 14)
    weights, nodes = np.linspace(0.5, 2, 14), 1.0 * np.indices((21, 30)).reshape(2, -1).T
    system = np.pad(matern(places, places, fit) + np.diag(fit.nugget / weights), (0, 1), "constant")
    system[-1, :-1] = system[:-1, -1] = 1
    load = np.vstack([matern(places, nodes, fit), np.ones(len(nodes))])
    solved = np.linalg.solve(system, load)
    kriging = Kriging(readings(places, values, weights), fit, 1.0, 4.0)
    found, variances = kriging.at(nodes)
    np.testing.assert_allclose(found, values @ solved[:-1], atol=1e-4)
    np.testing.assert_allclose(kriging.nodes((21, 30)).ravel(), found, atol=1e-9)
    np.testing.assert_allclose(variances, 1 - (solved * load).sum(axis=0), atol=1e-4)
    departures = np.array(list(kriging.departures((21, 30), 400, 0))).reshape(400, -1)
    assert np.median(departures.var(axis=0) / variances) == pytest.approx(1, abs=0.15)


def test_the_logarithm():
    values = np.geomspace(1e-30, 1e30, 999)
    np.testing.assert_allclose(logarithm(values), np.log(values), atol=1e-11, rtol=0)


def test_likelihood_finds_the_covariance_even_if_stations_are_listed_twice():
    places, _, values = drawn(Covariance(1.5, 4, 0.04, 4, 120), 400)
    twice = readings(np.r_[places, places + 1e-7], np.r_[values, values])
    fit = fit_covariance(twice, 1.0, 1.0).covariance
    assert fit.smoothness == 1.5
    assert fit.azimuth == pytest.approx(120, abs=6)
    ratios = np.array([fit.length / 4, fit.nugget / 0.04, fit.anisotropy / 4])
    assert (np.abs(np.log2(ratios)) < 1).all()


def test_a_fault_is_kriged_and_the_settings_repeat_it():
    random = np.random.default_rng(0)
    x, y = random.uniform(0, 40, (2, 1200))
    truth = np.arctan(0.8 * x - 0.6 * y - 4)
    given = x[:200], y[:200], truth[:200] + random.normal(0, 0.05, 200)
    both = grid(*given, spacing=0.5)
    spline = grid(*given, spacing=0.5, **vars(both.settings), peaks=True)
    errors = [np.std(sample(each.map, x, y) - truth) for each in (both, spline)]
    assert errors[0] < 0.9 * errors[1]
    flags = {"kriging": both.kriging, "peaks": True, "slopes": both.slopes}
    again = grid(*given, spacing=0.5, **vars(both.settings), **flags)
    np.testing.assert_array_equal(again.map.values, both.map.values)


@pytest.mark.parametrize("options", [{}, {"tension": 0.5, "epsilon": 0.5}])
def test_nine_in_ten_lie_in_the_interval(options):
    places, truth, values = drawn(Covariance(0.5, 12, 0.05), 1200, 1)
    (y, x), new = places.T, slice(300, None)
    made = grid(
        x[:300], y[:300], values[:300], **SQUARE, **options, uncertainty=True, realizations=30
    )
    best, spread, others = (
        sample(each, x[new], y[new]) for each in (made.map, made.uncertainty, made.realizations)
    )
    assert 0.85 < np.mean(np.abs(best - values[new]) < 1.645 * spread) < 0.96
    spread = np.sqrt(np.mean(np.square(others - best[:, None]), axis=1))
    assert 0.82 < np.mean(np.abs(best - truth[new]) < 1.7 * spread) < 0.97


def test_the_uncertainty_follows_the_noise_and_grows_beyond_the_survey():
    random = np.random.default_rng(2)
    x, y = random.uniform(0, 40, 1500), random.uniform(0, 28, 1500)
    z = 3 * np.sin(x / 5) * np.cos(y / 5) + np.where(x < 20, 0.1, 0.4) * random.normal(size=1500)
    options = SQUARE | {"tension": 0.05, "epsilon": 1.5, "blank": 10}
    made = grid(x, y, z, **options, uncertainty=True)
    spread = made.uncertainty.values
    assert np.median(spread[:28, :14]) == pytest.approx(0.11, rel=0.3)
    assert np.median(spread[:28, 26:]) == pytest.approx(0.42, rel=0.2)
    assert spread[36].mean() > 2 * spread[14].mean()
    np.testing.assert_array_equal(np.isnan(spread), np.isnan(made.map.values))
    np.testing.assert_array_equal(made.map.values, grid(x, y, z, **options).map.values)


@pytest.mark.parametrize("kriging", [0, 1])
def test_a_readings_own_error_weighs_it(kriging):
    x, y = np.random.default_rng(3).uniform(0, 40, (2, 60))
    places, errors = (np.tile(x, 2), np.tile(y, 2)), np.repeat([1.0, 3.0], 60)
    options = SQUARE | {"tension": 0.5, "epsilon": 1, "robust": False, "kriging": kriging}
    made = grid(*places, np.repeat([0.0, 10.0], 60), errors=errors, **options)
    np.testing.assert_allclose(made.map.values, (10 / 9) / (1 + 1 / 9), rtol=1e-3)
    with pytest.raises(ValueError, match="standard deviations"):
        grid(x, y, x, errors=-x)


def test_few_or_equal_readings():
    x, y = np.random.default_rng(4).uniform(0, 40, (2, 12))
    assert not grid(x, y, 0 * x, **SQUARE, uncertainty=True).uncertainty.values.any()
    assert (grid(x, y, np.sin(x), **SQUARE, uncertainty=True).uncertainty.values > 0).all()
    with pytest.raises(ValueError, match="needs 10 places"):
        grid(x[:6], y[:6], x[:6], **SQUARE, uncertainty=True)
