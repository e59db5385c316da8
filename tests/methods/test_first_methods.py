"""Binning, filling, prediction and inverse interpolation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter, causal_offsets
from helicoid.methods import (
    bin_fold,
    bin_mean,
    fill_missing,
    fill_preconditioned,
    inverse_interpolation,
    prediction_error_filter,
)
from helicoid.methods.traces import fill_linear, fill_sinc, interlace
from helicoid.operators import Difference, gradient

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


def test_a_sinusoid_with_holes_gives_its_exact_filter():
    data = np.sin(0.4 * np.arange(80))
    data[[5, 6, 40]] = np.nan
    found = prediction_error_filter(data, causal_offsets(3))
    assert_allclose(found.coefficients, [1, -2 * np.cos(0.4), 1])


def test_the_filter_of_an_autoregression_is_recovered():
    taps = np.array([1, -0.5, 0.2, -0.3, 0.1])
    strip = np.r_[taps[:2], np.zeros(197), taps[2:]]
    data = signal.lfilter([1], strip, random.standard_normal(40000)).reshape(200, 200)
    data[50:90, 60:150] = np.nan
    found = prediction_error_filter(data, causal_offsets((2, 3)))
    assert_allclose(found.coefficients, taps, atol=0.02)
    with pytest.raises(ValueError, match="fits nowhere"):
        prediction_error_filter(data[:1], causal_offsets((2, 3)))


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


def test_the_baseline_fills():
    data = random.standard_normal((9, 4))
    data[[0, 3, 4, 8]] = np.nan
    live = [1, 2, 5, 6, 7]
    assert_allclose(fill_linear(data).T, [np.interp(range(9), live, row[live]) for row in data.T])
    pulse = np.exp(-(((np.arange(81) - 40) / 8.0) ** 2))[:, None]
    assert_allclose(fill_sinc(interlace(pulse[::2], 2)), pulse, atol=1e-6)
