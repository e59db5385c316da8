import numpy as np
import pytest

from helicoid.methods.prediction.adaptive import adaptive_filter, fill_adaptive
from helicoid.synthetics.waves import event, plane_wave


def snr(truth, gappy, filled):
    gaps = np.isnan(gappy)
    return 20 * np.log10(np.linalg.norm(truth[gaps]) / np.linalg.norm((truth - filled)[gaps]))


def test_finds_a_coefficient_that_changes_across_the_section():
    truth, data = np.linspace(-0.8, 0.8, 120), np.random.default_rng(0).normal(size=(120, 400))
    for x in range(1, 120):
        data[x] = truth[x] * data[x - 1] + np.sqrt(1 - truth[x] ** 2) * data[x]
    (found,) = adaptive_filter(data, (2, 1), radii=(9, 200)).coefficients()
    assert np.abs(found - truth[:, None])[10:-10].max() < 0.08


def test_crossing_waves_come_back_beyond_aliasing():
    truth = plane_wave((41, 200), [3], 0.08, 1) + plane_wave((41, 200), [-1], 0.08, 2)
    gappy, shares = truth.copy(), []
    gappy[1::2] = np.nan
    filled = fill_adaptive(gappy, progress=shares.append)
    assert snr(truth[:, 20:-20], gappy[:, 20:-20], filled[:, 20:-20]) > 15
    np.testing.assert_array_equal(filled[::2], truth[::2])
    assert shares == sorted(shares)
    assert shares[-1] == 1


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_fills_a_curved_event_in_a_volume_at_any_scale(scale):
    y, x = np.indices((10, 24))
    truth = event(np.sqrt(900 + 2 * x * x + y * y), 80, 0.08) * np.float32(scale)
    gappy = np.where(np.random.default_rng(0).random((10, 24, 1)) < 0.4, np.nan, truth)
    assert snr(truth / scale, gappy, fill_adaptive(gappy) / scale) > 20


def test_fills_a_hole_within_traces():
    truth = plane_wave((30, 100), [1], 0.1, 1)
    gappy = truth.copy()
    gappy[12:16, 40:60] = np.nan
    assert snr(truth, gappy, fill_adaptive(gappy, shape=(2, 5))) > 20


def test_silence_stays_silent():
    data = np.zeros((9, 40))
    data[4] = np.nan
    assert not fill_adaptive(data).any()


def test_programs(helicoid):
    helicoid("mesh --shape 21 80 -o grid.h5")
    helicoid("plane-wave grid.h5 --slopes 1 --seed 1 -o wave.h5")
    helicoid("withhold wave.h5 --keep-every 2 -o gappy.h5")
    helicoid("adaptive-fill gappy.h5 -o filled.h5")
    assert float(helicoid("measure 'snr(a[:, 9:-9], b[:, 9:-9])' wave.h5 filled.h5")) > 20
    helicoid("adaptive-pef wave.h5 --shape 2 3 -o taps.h5")
    # The taps are at lags (0, 1), (1, -1), (1, 0) and (1, 1), and the last is the wave's slope.
    assert float(helicoid("measure 'argmax(mean(a, (1, 2)))' taps.h5")) == 3
    assert "narrower" in helicoid("adaptive-fill gappy.h5 --shape 30 3 -o x.h5", fails=True)
    assert "2 or more traces" in helicoid("adaptive-fill gappy.h5 --shape 1 3 -o x.h5", fails=True)
    assert "radius" in helicoid("adaptive-fill gappy.h5 --radii 0 3 -o x.h5", fails=True)
    assert "shorter" in helicoid("adaptive-fill gappy.h5 --shape 2 50 -o x.h5", fails=True)
