import numpy as np
import pytest

from helicoid.io import Axis, Field, load, save
from helicoid.operators import RadialTraces, Stolt

X, T = 0.01 * np.arange(-64, 64)[:, None], 0.004 * np.arange(200)


def wavelet(t):
    return np.exp(-((t / 0.03) ** 2)) * np.cos(2 * np.pi * 25 * t)


def test_a_dipping_plane_moves_as_the_migrators_equation_says():
    """A reflector of dip a has the slope tan a in the image, and sin a in the data."""
    dip, taper = np.radians(25), np.exp(-((X / 0.55) ** 12))
    image = taper * wavelet(T - 0.3 - np.tan(dip) * X)
    data = Stolt(image.shape, (0.01, 0.004), 2.0) @ image
    expected = wavelet(T / np.cos(dip) - 0.3 - np.tan(dip) * X)
    np.testing.assert_allclose(data[64:84], expected[64:84], atol=0.02)


def test_migration_with_the_jacobian_undoes_modelling_from_a_late_start():
    image = np.exp(-((X / 0.15) ** 2)) * wavelet(T - 0.4 - 0.4 * X)
    data = Stolt(image.shape, (0.01, 0.004), 2.0) @ image
    found = Stolt((128, 180), (0.01, 0.004), 2.0, first=20, jacobian=True).H @ data[:, 20:]
    np.testing.assert_allclose(found, image[:, 20:], atol=0.003)


def test_stolt_is_the_sum_of_cosines_that_it_stands_for():
    data = np.zeros((9, 7, 64))
    data[3, 4] = np.exp(-(((np.arange(64) - 22) / 5) ** 2)) * np.cos(np.arange(64) * 1.2)

    def cosines(size, at):
        ends = np.r_[1, np.full(size - 2, 2), 1]
        return ends * np.cos(np.pi * np.multiply.outer(at, np.arange(size)) / (size - 1))

    y, x, t = (cosines(size, np.arange(size)) for size in data.shape)
    j, i, m = np.indices(data.shape)
    at = np.sqrt(m**2 + (0.75 * 63) ** 2 * ((j / 8 / 3) ** 2 + (i / 6 / 4) ** 2))
    mapped = np.einsum("jy,ix,yxt,jimt->jim", y, x, data, cosines(64, at)) * (at < 64)
    expected = np.einsum("yj,xi,tm,jim->yxt", *map(np.linalg.inv, (y, x, t)), mapped)
    found = Stolt(data.shape, (3, 4, 1), 1.5, pad=0).H @ data
    np.testing.assert_allclose(found, expected, atol=1e-3 * np.abs(expected).max())


def test_radial_traces_read_along_lines_and_come_back():
    def wave(x, t):
        return np.sin(12 * x + 9 * t) * np.exp(-((x / 0.25) ** 2))

    velocities, settings = np.linspace(-1, 1, 300), {"apex": (0.05, 0.1), "points": 6}
    radial = RadialTraces(X[:, 0], T, velocities, **settings) @ wave(X, T)
    expected = wave(0.05 + velocities[:, None] * (T - 0.1), T) * (np.arange(200) > 25)
    np.testing.assert_allclose(radial[:, :130], expected[:, :130], atol=1e-6)
    back = RadialTraces(X[:, 0], T, velocities, inverse=True, **settings) @ radial
    fan = (np.abs(X - 0.05) < 0.8 * (T - 0.1)) & (T < 0.55)
    np.testing.assert_allclose(back[fan], wave(X, T)[fan], atol=1e-6)
    with pytest.raises(ValueError, match="offsets must be two or more, and evenly"):
        RadialTraces([0, 1, 3], T, velocities)


def test_the_commands(helicoid):
    image = np.exp(-((X / 0.15) ** 2)) * wavelet(T - 0.4)
    axes = Axis(-0.64, 0.01, "Offset", "km"), Axis(0.04, 0.004, "Time", "s")
    save("image.h5", Field(image, axes))
    helicoid("stolt image.h5 --velocity 2 --model -o data.h5")
    helicoid("stolt data.h5 --velocity 2 --jacobian -o back.h5")
    assert np.abs(load("data.h5").values - image).max() > 0.1
    np.testing.assert_allclose(load("back.h5").values, image, atol=0.003)
    helicoid("radial image.h5 --velocities -2 2 400 --apex 0 0.02 -o radial.h5")
    helicoid("radial radial.h5 --like image.h5 --apex 0 0.02 -o back.h5")
    assert load("radial.h5").axes[0].unit == "km/s"
    assert load("back.h5").axes == axes
    np.testing.assert_allclose(load("back.h5").values, image, atol=0.001)
