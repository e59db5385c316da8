import numpy as np
import pytest

from helicoid.io import load
from helicoid.methods.planes.flattening import flatten, windowed_dips
from helicoid.synthetics.waves import event


@pytest.mark.parametrize("slope", [-1, 0, 0.4, 2])
def test_the_slope_of_a_sinusoid_has_the_bias_of_the_star(slope):
    x, t = np.indices((6, 80))
    dips = windowed_dips(np.sin(0.5 * (t - slope * x)), (1, 8))
    np.testing.assert_allclose(dips.slope, np.tan(0.25 * slope) / np.tan(0.25), atol=1e-4)
    assert np.abs(dips.residual).max() < 1e-4
    assert slope == 0 or dips.coherence.min() > 0.999


def test_dead_data_have_no_dip():
    assert not np.any(windowed_dips(np.zeros((4, 9)), 2))


def test_a_volume_is_flattened_by_the_shifts_that_bent_it():
    y, x = np.indices((9, 12))
    bend = 3 * np.sin(x / 3) + 0.7 * y
    bend -= bend.mean()
    flat, shifts = flatten(event(40 + bend, 80, 0.07), (1, 1, 30))
    np.testing.assert_allclose(shifts[..., 40], bend, atol=0.05)
    assert (flat.argmax(axis=-1) == 40).all()


def test_program(helicoid):
    helicoid("mesh --shape 9 60 --step 1 0.5 -o a.h5")
    helicoid("event a.h5 --time '13 + x / 2' -o b.h5")
    helicoid("flatten b.h5 --radii 1 20 --shifts shifts.h5 -o flat.h5")
    np.testing.assert_allclose(load("shifts.h5").values[:, 30], np.arange(-4, 5) / 2, atol=0.01)
    assert "pass" in helicoid("flatten b.h5 --radii 5 --passes 0 -o x.h5", fails=True)
    helicoid("window b.h5 --index 0 -o trace.h5")
    assert "side by side" in helicoid("flatten trace.h5 --radii 5 -o x.h5", fails=True)
