import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage

from helicoid.synthetics import congruential_draws, crossing_waves, event, plane_wave, ricker


def test_the_ricker_wavelet_peaks_at_its_frequency():
    spectrum = np.abs(np.fft.rfft(ricker(np.arange(-500, 500), 0.08)))
    assert spectrum.argmax() == 80


def test_events_arrive_on_time():
    assert event([10, 33.2], 50, 0.1).argmax(axis=1).tolist() == [10, 33]


def test_a_plane_wave_has_its_slopes():
    wave = plane_wave((3, 4, 120), (-2, 0.3), 0.05, seed=1)
    delayed = ndimage.shift(wave[0, 0], -2 * 2 + 0.3 * 3, order=5)
    assert_allclose(wave[2, 3, 20:-20], delayed[20:-20], atol=1e-3)


def test_the_crossing_waves_have_whole_slopes():
    first, second = crossing_waves((20, 100), radii=(1, 4))
    np.testing.assert_array_equal(first[1:, :-1], first[:-1, 1:])
    np.testing.assert_array_equal(second[1:, 2:], second[:-1, :-2])
    np.testing.assert_allclose(first[0], (congruential_draws(400, 1993)[200::2] - 0.5) ** 3, 1e-6)
    with pytest.raises(ValueError, match="length of 5"):
        crossing_waves((30, 40))
