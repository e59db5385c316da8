"""Differences, sums, smoothing and interpolation, against SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage, signal

from helicoid.operators import (
    CausalIntegration,
    Interpolation,
    TriangleSmoothing,
    gradient,
    laplacian,
)

CUBE = np.random.default_rng(0).standard_normal((5, 12, 70))


@pytest.mark.parametrize("axis", range(3))
def test_gradient_and_integration(axis):
    last = CUBE.take([-1], axis)
    assert_allclose((gradient(CUBE.shape) @ CUBE)[axis], np.diff(CUBE, axis=axis, append=last))
    leaky = CausalIntegration(CUBE.shape, axis, leak=0.8) @ CUBE
    assert_allclose(leaky, signal.lfilter([1], [1, -0.8], CUBE, axis))


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64])
@pytest.mark.parametrize("shape", [(1, 1), (1, 6), (5, 1), (2, 2), (7, 40)])
def test_the_laplacian_of_a_map_has_the_bits_of_the_gradient_applied_twice(shape, dtype):
    values = np.random.default_rng(1).standard_normal(shape).astype(dtype)
    values[values.real < 0] = 0  # the signs of zeros count too
    slope = gradient(shape)
    ours, in_steps = 0.01 * laplacian(shape), 0.01 * -(slope.H @ slope)
    assert (ours @ values).tobytes() == (in_steps @ values).tobytes()
    assert (ours.H @ values).tobytes() == (in_steps.H @ values).tobytes()


def test_laplacian():
    assert_allclose(laplacian(CUBE.shape) @ CUBE, ndimage.laplace(CUBE), atol=1e-13)


@pytest.mark.parametrize("radii", [(1, 1, 1), (2, 1, 1), (1, 3, 9), (4, 5, 2), (1, 1, 30)])
def test_triangle_smoothing(radii):
    expected = CUBE
    for axis, radius in enumerate(radii):
        weights = (radius - np.abs(np.arange(1 - radius, radius))) / radius**2
        expected = ndimage.convolve1d(expected, weights, axis, mode="reflect")
    assert_allclose(TriangleSmoothing(CUBE.shape, radii) @ CUBE, expected, atol=1e-12)


@pytest.mark.parametrize("degree", range(6))
def test_interpolation(degree):
    places = np.random.default_rng(1).uniform(0, 1, (40, 3)) * (np.array(CUBE.shape) - 1)
    expected = ndimage.map_coordinates(
        CUBE, places.T, order=degree, mode="reflect", prefilter=False
    )
    assert_allclose(Interpolation(places, CUBE.shape, degree=degree) @ CUBE, expected, atol=1e-12)


def test_interpolation_carries_traces_and_ignores_points_outside():
    sampling = Interpolation([[1.5, 2], [9, 0], [np.nan, 1]], CUBE.shape)
    assert sampling.inside.tolist() == [True, False, False]
    assert_allclose(sampling @ CUBE, [CUBE[1:3, 2].mean(axis=0), np.zeros(70), np.zeros(70)])
