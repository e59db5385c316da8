import numpy as np
import pytest

from helicoid.methods.planes.slopes import destructor, local_slopes
from helicoid.operators import PlaneWaveDestructor, TriangleSmoothing
from helicoid.synthetics.waves import event, plane_wave


@pytest.mark.parametrize(("slope", "points"), [(0.4, 3), (-1.3, 3), (-0.7, 5), (2.2, 5)])
def test_one_slope(slope, points):
    wave = plane_wave((20, 80), [slope], 0.07, 1)
    np.testing.assert_allclose(local_slopes(wave, points=points, steps=8), slope, atol=0.03)


def test_two_slopes_around_a_hole():
    waves = plane_wave((20, 100), [2], 0.1, 1) + plane_wave((20, 100), [-1], 0.1, 2)
    holed = waves.copy()
    holed[7:13, 30:60] = np.nan
    slopes = local_slopes(holed, (10, 40), start=(1, 0), steps=10)
    np.testing.assert_allclose(slopes[0], 2, atol=0.05)
    np.testing.assert_allclose(slopes[1], -1, atol=0.05)
    assert np.std(destructor(slopes) @ waves) < 0.01
    held = local_slopes(waves, 20, start=(2, 0), held=1)
    assert (held[0] == 2).all()
    np.testing.assert_allclose(held[1], -1, atol=0.05)


@pytest.mark.parametrize(("axis", "slope"), [(0, 0.5), (1, -0.8)])
def test_a_cube_with_half_its_traces(axis, slope):
    cube = plane_wave((12, 12, 50), [0.5, -0.8], 0.1, 1)
    cube[np.random.default_rng(0).random((12, 12)) < 0.5] = np.nan
    np.testing.assert_allclose(local_slopes(cube, 6, axis=axis), slope, atol=0.03)


def test_a_slope_that_varies():
    x = np.arange(40)
    arrivals = 20 + x * x / 50
    slopes = local_slopes(event(arrivals, 80, 0.1), (3, 10), iterations=20)[0]
    along = slopes[x, arrivals.astype(int)]
    np.testing.assert_allclose(along[4:-5], np.diff(arrivals)[4:-4], atol=0.05)


def test_silence_keeps_the_start():
    assert (local_slopes(np.zeros((5, 20)), start=[0.5]) == 0.5).all()


def test_programs(helicoid):
    helicoid("mesh --shape 12 60 -o grid.h5")
    helicoid("plane-wave grid.h5 --slopes 0.6 --seed 1 -o wave.h5")
    helicoid("slopes wave.h5 -o slopes.h5")
    helicoid("destroy wave.h5 --slopes slopes.h5 -o left.h5")
    assert float(helicoid("measure 'rms(a)' left.h5")) < 0.01
    assert "either" in helicoid("slopes wave.h5 --start 1 --guess slopes.h5 -o x.h5", fails=True)
    assert "held" in helicoid("slopes wave.h5 --held 1 -o x.h5", fails=True)
    assert "do not fit" in helicoid("destroy wave.h5 --slopes wave.h5 -o x.h5", fails=True)


def test_a_step_with_repeated_smoothing_solves_the_shaping_equation():
    data = np.random.default_rng(0).standard_normal((4, 9))
    flat = np.zeros(data.shape)
    residual = (PlaneWaveDestructor(flat, points=3) @ data).ravel()
    rate = (PlaneWaveDestructor(flat, points=3, derivative=True) @ data).ravel()
    power, one = 4 * np.mean(rate**2), np.eye(data.size)
    shaper = np.linalg.matrix_power(TriangleSmoothing(data.shape, 3).dense(), 2)
    system = one + shaper @ (np.diag(rate**2 / power) - one)
    wanted = np.linalg.solve(system, shaper @ (-rate * residual / power))
    found = local_slopes(
        data, 3, points=3, steps=1, iterations=50, repeat=2, stiffness=2, tolerance=0
    )
    np.testing.assert_allclose(found.ravel(), wanted, atol=1e-8)


def test_a_slow_wave_may_be_steeper_than_the_filter_is_long():
    wave = np.sin(0.05 * (np.arange(200) - 3 * np.arange(8)[:, None]))
    assert local_slopes(wave, points=3).max() == 2
    np.testing.assert_allclose(local_slopes(wave, points=3, bounded=False), 3, atol=0.01)
