import numpy as np
import pytest

from helicoid.io import Field, load, save
from helicoid.methods.basic.unwrapping import integrate_gradient, phase_curl, unwrap_phase
from helicoid.operators import gradient

Y, X = np.indices((20, 24))
HILL = 15 * np.exp(-((X - 11) ** 2 + (Y - 9) ** 2) / 50)


def test_integration_is_least_squares_and_carries_further_axes():
    slopes = np.random.default_rng(0).standard_normal((2, 5, 6, 3))
    wanted = np.linalg.lstsq(gradient((5, 6)).dense(), slopes.reshape(60, 3))[0]
    np.testing.assert_allclose(integrate_gradient(slopes).reshape(30, 3), wanted, atol=1e-5)


@pytest.mark.parametrize("iterations", [None, 200])
@pytest.mark.parametrize("image", [3 * np.exp(1j * HILL), HILL % (2 * np.pi)])
def test_a_smooth_phase_comes_back(image, iterations):
    np.testing.assert_allclose(
        unwrap_phase(image, iterations=iterations), HILL - HILL.mean(), atol=1e-3
    )


def test_a_vortex_has_one_curl():
    curl = phase_curl(X - 4.5 + 1j * (Y - 7.5))
    assert np.argwhere(np.abs(curl) > 1e-4).tolist() == [[7, 4]]
    assert abs(curl[7, 4]) == pytest.approx(2 * np.pi)


def test_a_threshold_keeps_the_error_of_a_cliff_local():
    cliff = np.where(X > 11, 4.5 * np.exp(-((Y - 9.5) ** 2) / 12 - (X - 12) / 4), 0)
    plain, robust = unwrap_phase(cliff), unwrap_phase(cliff, iterations=500, threshold=0.02)
    assert np.std((robust - cliff)[:, :8]) < 0.2 * np.std((plain - cliff)[:, :8])


def test_program(helicoid):
    save("image.h5", Field(np.exp(1j * HILL)))
    helicoid("unwrap image.h5 -o phase.h5")
    np.testing.assert_allclose(load("phase.h5").values, HILL - HILL.mean(), atol=1e-4)
    assert "iterations" in helicoid("unwrap image.h5 --threshold 1 -o x.h5", fails=True)
    helicoid("calc 'a * nan' phase.h5 -o holes.h5")
    assert "missing" in helicoid("unwrap holes.h5 -o x.h5", fails=True)
