import numpy as np

from helicoid.arrays import settle


def test_settling_removes_noise_near_zero_and_keeps_the_rest():
    exact = np.array([1, 0, 0, -0.37, np.nan])
    noise = np.array([-1e-16, 3e-17, -2e-17, 1e-16, 0])
    assert settle(exact + noise).tobytes() == settle(exact - noise).tobytes()
    np.testing.assert_allclose(settle(exact + noise), exact, atol=2e-7)
