import numpy as np

from helicoid.helix import HelixFilter
from helicoid.methods.prediction.joint import fill_jointly, levelled_inverse_interpolation


def test_the_joint_fill_finds_a_sinusoid_and_its_recurrence():
    truth = np.sin(0.5 * np.arange(60))
    data = np.where(np.random.default_rng(0).random(60) < 0.4, np.nan, truth)
    found = fill_jointly(data, HelixFilter([0, 1, 2], [1, 0, 0]), boundary="internal")
    assert (np.diff(found.residual_norms) < 0).all()
    np.testing.assert_allclose(found.filter.coefficients, [1, -2 * np.cos(0.5), 1], atol=1e-4)
    np.testing.assert_allclose(found.model, truth, atol=1e-3)


def test_levelled_interpolation_finds_the_frequency_of_scattered_samples():
    places = 79 * np.random.default_rng(0).random(30)
    guess = HelixFilter([0, 1, 2], [1, -2, 1])
    found = levelled_inverse_interpolation(
        places, np.sin(0.3 * places), 80, guess, boundary="internal"
    )
    np.testing.assert_allclose(found.model, np.sin(0.3 * np.arange(80)), atol=0.03)


def test_single_steps_reach_the_minimum_of_gauss_newton():
    data = np.full(15, np.nan)
    data[[4, 6, 7, 8]] = 0.5, 1, 0.5, 1
    guess = HelixFilter([0, 1, 2], [1, 0, 0])
    found, best = (fill_jointly(data, guess, rounds=600, single_steps=way) for way in (True, False))
    np.testing.assert_allclose(found.model, best.model, atol=1e-5)
    # One step from a lone 1 is the best along the gradient, which has the data's autocorrelation.
    first = fill_jointly(data, guess, rounds=1, single_steps=True).filter.coefficients
    np.testing.assert_allclose(first[1] / first[2], 1 / 1.5)
