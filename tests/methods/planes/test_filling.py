import numpy as np
import pytest

from helicoid.methods.basic.traces import fill_linear
from helicoid.methods.planes.filling import fill_along_slopes, fill_plane_waves
from helicoid.methods.planes.slopes import destructor
from helicoid.synthetics.waves import plane_wave


def error(truth, kept, filled):
    """Relative, on the withheld traces, away from the ends of time."""
    return np.std((truth - filled)[~kept][:, 10:-10]) / np.std(truth)


@pytest.mark.parametrize(
    ("slopes", "kept"),
    [
        ([1.2], np.arange(31) % 2 == 0),
        ([0.8], np.arange(31) % 3 == 1),
        ([-1.2], np.random.default_rng(1).random(31) > 0.4),
        ([0.5, -1], np.random.default_rng(1).random((10, 12)) > 0.5),
        ([0.5, -1], (np.indices((9, 11)) % 2 == 0).all(axis=0)),
        ([0.5, -1], np.indices((9, 11)).sum(axis=0) % 2 == 0),
        ([0, 1], np.arange(21)[None] % 2 == 0),
    ],
)
def test_a_plane_wave_comes_back(slopes, kept):
    wave = plane_wave((*kept.shape, 100), slopes, 0.08, 1)
    filled = fill_plane_waves(np.where(kept[..., None], wave, np.nan))
    assert filled.dtype == np.float32
    np.testing.assert_array_equal(filled[kept], wave[kept])
    assert error(wave, kept, filled) < 0.05


def test_two_waves_beat_one_where_they_cross():
    waves = plane_wave((31, 100), [1], 0.08, 1) + plane_wave((31, 100), [-0.7], 0.08, 2)
    kept = np.arange(31) % 2 == 0
    given = np.where(kept[:, None], waves, np.nan)
    one, two = (error(waves, kept, fill_plane_waves(given, waves=n)) for n in (1, 2))
    assert two < one / 3


def test_given_slopes_see_past_aliasing():
    wave, kept = plane_wave((21, 120), [2.5], 0.12, 1), np.arange(21) % 2 == 0
    given = np.where(kept[:, None], wave, np.nan)
    assert error(wave, kept, fill_linear(given)) > 1
    assert error(wave, kept, fill_along_slopes(given, [np.full((1, 21, 120), 2.5)])) < 0.05


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ([1.0, np.nan], "real traces"),
        (np.full((4, 20), np.nan), "every sample"),
        ([[1.0, 2.0], [np.nan, np.nan]], "too small"),
    ],
)
def test_bad_data(data, words):
    with pytest.raises(ValueError, match=words):
        fill_plane_waves(data)


def test_program(helicoid):
    helicoid("mesh --shape 21 80 -o grid.h5")
    helicoid("plane-wave grid.h5 --slopes 1 --seed 1 -o wave.h5")
    helicoid("withhold wave.h5 --keep-every 2 -o half.h5")
    helicoid("plane-fill half.h5 -o full.h5")
    assert float(helicoid("measure 'snr(a, b)' wave.h5 full.h5")) > 15
    assert "sets of slopes" in helicoid("plane-fill half.h5 --slopes wave.h5 -o x.h5", fails=True)


def test_noise_does_not_grow_at_the_ends_of_time():
    random = np.random.default_rng(1)
    noisy = plane_wave((30, 60), [0.3], 0.08, 1) + 0.3 * random.standard_normal((30, 60))
    filled = fill_plane_waves(np.where(random.random((30, 1)) < 0.5, noisy, np.nan), iterations=200)
    assert np.abs(filled).max() < 1.5 * np.abs(noisy).max()


def test_a_plain_fill_is_the_least_squares_solution_nearest_its_start():
    random = np.random.default_rng(0)
    data, start = random.standard_normal((2, 5, 9))
    data[2], slopes = np.nan, random.uniform(-1, 1, (1, 5, 9))
    matrix, gap = destructor(slopes, points=3).dense(), np.isnan(data).ravel()
    wanted = np.where(np.isnan(data), start, data).ravel()
    wanted[gap] -= np.linalg.lstsq(matrix[:, gap], matrix @ wanted)[0]
    filled = fill_along_slopes(data, [slopes], points=3, iterations=40, start=start, tied=False)
    np.testing.assert_allclose(filled.ravel(), wanted, atol=1e-6)
