import numpy as np

from helicoid.methods.basic.quotients import damped_division

Y, F = np.array([1 + 2j, 3, -1j, 2, 1]), np.array([2j, 1 - 1j, 0, 4, -1])


def test_damping_solves_the_damped_fit():
    wanted = np.linalg.lstsq(np.vstack([np.diag(F), 0.5 * np.eye(5)]), np.r_[Y, np.zeros(5)])[0]
    np.testing.assert_allclose(damped_division(Y, F, epsilon=0.5), wanted, atol=1e-12)


def test_smoothing_averages_the_power_of_the_divisor():
    power = np.convolve(np.pad(np.abs(F) ** 2, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    np.testing.assert_allclose(damped_division(Y, F, radii=2), F.conj() * Y / power)


def test_a_zero_divisor_gives_zero():
    np.testing.assert_array_equal(damped_division([6.0, 1.0], [2.0, 0.0]), [3, 0])
