import numpy as np
from scipy import signal

from helicoid.helix import HelixFilter
from helicoid.methods.prediction.deconvolution import (
    deconvolve_in_patches,
    local_filters,
    steep_dip_offsets,
    varying_prediction_error_filter,
)
from helicoid.methods.prediction.separation import separate
from helicoid.operators.patches import Patches
from helicoid.synthetics.waves import plane_wave

WHITE = np.random.default_rng(0).standard_normal(4000)
HALVES = np.concatenate([signal.lfilter([1], [1, a], WHITE[:2000]) for a in (-0.8, 0.6)])


def test_local_filters_follow_the_spectrum_and_skip_an_empty_patch():
    data = np.r_[HALVES, np.full(2000, np.nan)]
    found = local_filters(data, [0, 1], Patches(6000, 2000, 3))
    np.testing.assert_allclose([f.coefficients[1] for f in found], [-0.8, 0.6, 0.6], atol=0.05)


def test_the_varying_filter_follows_the_spectrum():
    found = varying_prediction_error_filter(HALVES, [0, 1], [5], block=100, iterations=4)
    np.testing.assert_allclose(found.coefficients[[8, 32]], [[1, -0.8], [1, 0.6]], atol=0.12)


def test_the_cone_removes_a_slow_wave_and_spares_a_flat_one():
    offsets = steep_dip_offsets((3, 16), 6, gap=11)
    slow, flat = (plane_wave((12, 400), [slope], 0.2, 1) for slope in (13, 0))
    left = [deconvolve_in_patches(x, offsets, (8, 300))[1:-1, 20:].std() for x in (slow, flat)]
    assert left[0] < 0.1
    assert left[1] > 0.9


def test_separation_matches_the_closed_form_away_from_the_ends():
    data = WHITE[:512]
    found = separate(data, HelixFilter([0, 1], [1, -0.9]), HelixFilter([0], [1]), epsilon=2)
    gain = 1 / (1 + 4 * np.abs(np.fft.rfft([1, -0.9], 512)) ** 2)
    expected = np.fft.irfft(gain * np.fft.rfft(data))
    np.testing.assert_allclose(found[50:-50], expected[50:-50], atol=1e-6)
