import itertools

import numpy as np
import pytest

from helicoid.io import load
from helicoid.methods.prestack.velocity import interval_velocity, pick_ridge, rms_velocity
from helicoid.solvers import lsqr

LAYERS = np.repeat([1.5, 2.0, 1.8, 3.0], 5)


def test_with_no_damping_it_is_the_formula_of_dix():
    found = interval_velocity(rms_velocity([LAYERS, 2 * LAYERS]), epsilon=0)
    np.testing.assert_allclose(found, [LAYERS, 2 * LAYERS], rtol=1e-6)


@pytest.mark.parametrize("options", [{}, {"solver": lsqr}])
def test_damped_and_weighted_it_is_the_dense_solution(options):
    rms, quality = rms_velocity(LAYERS), np.random.default_rng(0).random(20)
    number, sums = np.arange(1, 21), np.tri(20)
    matrix = np.vstack([(quality / number)[:, None] * (sums @ sums)[:, 1:], 0.5 * np.eye(19)])
    steps = np.linalg.lstsq(matrix, np.r_[quality * (rms**2 - rms[0] ** 2), np.zeros(19)])[0]
    found = interval_velocity(rms, quality, epsilon=0.5, **options)
    np.testing.assert_allclose(found**2, np.cumsum(np.r_[rms[0] ** 2, steps]))


def test_the_ridge_is_the_best_of_all_paths():
    scan = np.random.default_rng(2).random((4, 5))
    best = max(
        itertools.product(range(4), repeat=5),
        key=lambda path: scan[path, range(5)].sum() - 0.1 * np.sum(np.diff(path) ** 2),
    )
    np.testing.assert_array_equal(pick_ridge(scan, stiffness=0.1, radius=1), best)


def test_from_a_gather_to_interval_velocity(helicoid):
    helicoid("mesh --shape 20 200 --step 4 1 -o a.h5")
    helicoid("event a.h5 --time 'hypot(60, x / 1.2)' -o b.h5")
    helicoid("event b.h5 --time 'hypot(150, x / 1.5)' -o gather.h5")
    helicoid("velocity-scan gather.h5 --velocities 1 2 11 -o scan.h5")
    helicoid("pick scan.h5 --stiffness 0.01 --radius 1 --quality quality.h5 -o rms.h5")
    np.testing.assert_allclose(load("rms.h5").values[[60, 150]], [1.2, 1.5], atol=1e-6)
    assert load("quality.h5").values[[60, 150]].min() > 0.95
    helicoid("dix rms.h5 --quality quality.h5 --predicted fit.h5 -o interval.h5")
    np.testing.assert_allclose(
        load("fit.h5").values, rms_velocity(load("interval.h5").values), 1e-6
    )
    helicoid("velocity-scan gather.h5 --velocities 1 2 11 --stack -o sums.h5")
    assert load("sums.h5").values[:, 60].argmax() == 2
    assert "count" in helicoid("velocity-scan a.h5 --velocities 1 2 -o x.h5", fails=True)
    assert "above zero" in helicoid("dix a.h5 -o x.h5", fails=True)
    assert "quality" in helicoid("dix rms.h5 --quality a.h5 -o x.h5", fails=True)
    assert "two axes" in helicoid("pick rms.h5 -o x.h5", fails=True)
