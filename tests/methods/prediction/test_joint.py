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
