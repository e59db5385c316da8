"""The fast code against its formulas, written plainly, over random lags, sizes and edges."""

import math

import numpy as np
import pytest
from scipy import ndimage, signal

from helicoid.helix import (
    FilterConvolution,
    HelixConvolution,
    HelixDivision,
    HelixFilter,
    kolmogoroff,
    wilson_burg,
)
from helicoid.kernels.penalty import plane_sums
from helicoid.operators import CausalIntegration, Difference, Interpolation, TriangleSmoothing
from helicoid.operators.vectors import combine, dot, norm
from helicoid.solvers import conjugate_directions, lsqr, soft_clip

PRECISIONS = pytest.mark.parametrize("dtype", [np.float32, np.float64])


def noise(random, shape, dtype=np.float64):
    values = random.normal(size=shape) + 1j * random.normal(size=shape)
    return (values if np.dtype(dtype).kind == "c" else values.real).astype(dtype)


def assert_close(found, expected, note=""):
    tolerance = 200 * np.finfo(found.dtype).eps * max(np.abs(expected).max(), 1)
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance, err_msg=str(note))


def delayed(values, lag):
    places = np.arange(values.size) - lag
    return np.where((places >= 0) & (places < values.size), values.take(places, mode="clip"), 0)


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex128])
@pytest.mark.parametrize("short_taps", [0, 2])
def test_division_at_every_lag(dtype, short_taps):
    """The kernel picks its path by the least long lag, so each is tried, to past its last limit."""
    random = np.random.default_rng(1)
    for least in range(1, 300):
        lags = [least, *least + random.integers(0, 60, random.integers(3))]
        lags += random.integers(1, 16, short_taps).tolist()
        taps = np.zeros(max(lags) + 1, np.result_type(dtype, float))
        taps[lags] = noise(random, len(lags), taps.dtype)
        taps *= 0.8 / np.abs(taps).sum()
        taps[0] = random.uniform(1, 2)
        for size in random.integers(1, 400), random.integers(800, 1200):
            values = noise(random, size, dtype)
            division = HelixDivision(HelixFilter.from_array(taps), size)
            assert_close(division @ values, signal.lfilter([1], taps, values), (lags, size))
            backward = signal.lfilter([1], taps.conj(), values[::-1])[::-1]
            assert_close(division.H @ values, backward, (lags, size))


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex128])
def test_convolution_at_any_lags(dtype):
    random = np.random.default_rng(2)
    for size in range(1, 400):
        reach = random.choice([3, 20, 200])
        lags = np.unique(random.integers(-reach, reach, random.integers(1, 7)))
        taps, values = noise(random, lags.size, dtype), noise(random, size, dtype)
        columns = np.transpose([delayed(values, lag) for lag in lags])
        operator = HelixConvolution(HelixFilter(lags, taps), size)
        assert_close(operator @ values, columns @ taps, (lags, size))
        backward = np.transpose([delayed(values, -lag) for lag in lags]) @ taps.conj()
        assert_close(operator.H @ values, backward, (lags, size))
        assert_close(FilterConvolution(values, lags).H @ values, columns.conj().T @ values)


@pytest.mark.parametrize("degree", [0, 1, 2, 3])
@pytest.mark.parametrize("ndim", [1, 2])
def test_interpolation_reaches_half_a_sample_past_each_edge(degree, ndim):
    random = np.random.default_rng(3)
    for _ in range(10):
        shape = random.integers(4, 9, ndim)
        grid = random.normal(size=shape)
        places = random.uniform(-1, shape, (200, ndim))
        places[:4] = [0 * shape - 0.5, 0 * shape - 0.501, shape - 0.501, shape - 0.5]
        inside = ((places >= -0.5) & (places < shape - 0.5)).all(axis=1)
        operator = Interpolation(places, shape, degree=degree)
        np.testing.assert_array_equal(operator.inside, inside)
        assert_close(operator @ np.ones(shape), inside)
        expected = ndimage.map_coordinates(
            grid, places.T, order=degree, mode="reflect", prefilter=False
        )
        assert_close(operator @ grid, expected * inside)


@pytest.mark.parametrize("factor", [wilson_burg, kolmogoroff])
@pytest.mark.parametrize("scale", [0.01, 1, 30])
def test_damping_is_a_share_of_zero_lag(factor, scale):
    random = np.random.default_rng(4)
    for length in range(2, 6):
        wavelet, damping = scale * random.normal(size=length), random.uniform(0.05, 0.5)
        expected = np.correlate(wavelet, wavelet, "full")
        given = HelixFilter(np.arange(1 - length, length), expected)
        found = factor(given, damping=damping).coefficients
        expected[length - 1] *= 1 + damping
        tolerance = 1e-5 * expected.max()
        np.testing.assert_allclose(np.correlate(found, found, "full"), expected, atol=tolerance)
        assert np.abs(np.roots(found)).max() < 1


@PRECISIONS
def test_vector_sums_are_in_double_precision(dtype):
    random = np.random.default_rng(5)
    for size in [*range(1, 140), 10_001]:
        x, y = noise(random, (2, size), dtype)
        products = x.astype(float) * y
        assert abs(dot(x, y) - math.fsum(products)) <= 1e-14 * np.abs(products).sum()
        assert norm(x) == pytest.approx(math.sqrt(math.fsum(x.astype(float) ** 2)), rel=1e-14)
        expected = dtype(0.3) * x + dtype(-1.7) * y
        combine(0.3, x, -1.7, y)
        np.testing.assert_array_equal(y, expected)


def test_the_penalty_has_the_derivatives_of_its_formula():
    random = np.random.default_rng(6)
    for size in range(1, 30):
        residual, first, second = random.normal(size=(3, size))
        threshold, place = random.uniform(0.3, 3, size), random.normal(size=2)
        plane = residual, first, second, threshold**-2

        def penalty(at, plane=plane):
            r = plane[0] + at[0] * plane[1] + at[1] * plane[2]
            return np.sum((np.sqrt(1 + plane[3] * r * r) - 1) / plane[3])

        def slopes(at, penalty=penalty):  # by a complex step, which is exact to rounding
            return np.array([penalty(at + 1e-20j * unit).imag * 1e20 for unit in np.eye(2)])

        bend = [(slopes(place + step) - slopes(place - step)) / 2e-5 for step in 1e-5 * np.eye(2)]
        expected = [penalty(place), *slopes(place), *bend[0], bend[1][1]]
        np.testing.assert_allclose(plane_sums(*plane, *place), expected, rtol=1e-6, atol=1e-7)
        assert_close(soft_clip(residual, 0.7), residual / np.hypot(1, residual / 0.7))


@PRECISIONS
def test_filters_along_any_axis(dtype):
    random = np.random.default_rng(7)
    for _ in range(60):
        shape = tuple(random.integers(1, 24, random.integers(1, 4)).tolist())
        values, axis = noise(random, shape, dtype), int(random.integers(len(shape)))
        steps = np.diff(values, axis=axis, append=values.take([-1], axis))
        assert_close(Difference(shape, axis) @ values, steps)
        leak = random.uniform(-1, 1)
        sums = signal.lfilter([1], [1, -leak], values, axis)
        assert_close(CausalIntegration(shape, axis, leak=leak) @ values, sums)
        radii, smooth = [int(random.integers(1, size + 1)) for size in shape], values.astype(float)
        for along, radius in enumerate(radii):
            triangle = (radius - np.abs(np.arange(1 - radius, radius))) / radius**2
            smooth = ndimage.convolve1d(smooth, triangle, along, mode="reflect")
        assert_close(TriangleSmoothing(shape, radii) @ values, smooth, (shape, radii))


@pytest.mark.parametrize("solver", [lsqr, conjugate_directions])
def test_each_iterate_is_the_best_in_its_krylov_space(solver):
    random = np.random.default_rng(8)
    for _ in range(20):
        rows, columns = random.integers(6, 14, 2)
        matrix, rough = random.normal(size=(rows, columns)), random.normal(size=(4, columns))
        data, weights = random.normal(size=rows), random.uniform(0.5, 2, rows)
        start, epsilon = random.normal(size=columns), random.uniform(0.1, 2)
        options = {"weights": weights, "regularizer": rough, "epsilon": epsilon, "start": start}
        found = solver(matrix, data, iterations=4, snapshots=[1, 2, 3, 4], **options)
        whole = np.vstack([weights[:, None] * matrix, epsilon * rough])
        target = np.r_[weights * data, np.zeros(4)] - whole @ start
        space = [whole.T @ target]
        for done, model in enumerate(found.snapshots, 1):
            basis = np.linalg.qr(np.transpose(space))[0]
            step = basis @ np.linalg.lstsq(whole @ basis, target)[0]
            np.testing.assert_allclose(model, start + step, atol=1e-8)
            left = whole @ step - target
            assert found.residual_norms[done] == pytest.approx(np.linalg.norm(left))
            assert found.gradient_norms[done] == pytest.approx(np.linalg.norm(whole.T @ left))
            space.append(whole.T @ whole @ space[-1])
