"""Filters against their formulas, to the precision that each should have."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal
from scipy.interpolate import BSpline

from helicoid.helix import (
    BankConvolution,
    BankDivision,
    BankFilterConvolution,
    FilterBank,
    HelixDivision,
    HelixFilter,
    causal_offsets,
    helix_derivative,
    kolmogoroff,
    minimum_phase,
    negative_laplacian,
    tension_filter,
    tension_stencil,
    wilson_burg,
)
from helicoid.helix.banks import block_regions
from helicoid.helix.planes import plane_wave_filter, steering_filter
from helicoid.operators.destruction import shift_taps


def spectrum(filter, wavenumbers):
    return np.exp(1j * wavenumbers @ filter.offsets.T) @ filter.coefficients


def overlaps(degree, first, second):
    """∫ β⁽ᵃ⁾(x) β⁽ᵇ⁾(x - j) dx for each lag j, by Gauss's rule on each piece."""
    spline = BSpline.basis_element(np.arange(degree + 2), extrapolate=False)
    nodes, weights = np.polynomial.legendre.leggauss(degree + 1)
    x = np.arange(degree + 1)[:, None] + (nodes + 1) / 2
    shifted = np.nan_to_num([spline(x - j, second) for j in range(-degree, degree + 1)])
    return np.sum(shifted * spline(x, first) * weights / 2, axis=(1, 2))


def factor_of(box, reaches, damping):
    """The factor of a centred autocorrelation, on the next rows and so far along the other axes."""
    half = [size // 2 for size in box.shape]
    offsets = causal_offsets([half[0] + 1, *(2 * n + 1 for n in reaches)], [0, *reaches])
    return wilson_burg(HelixFilter.from_array(box, half), offsets, damping=damping, iterations=20)


def assert_same_filter(found, expected, tolerance=1e-8):
    assert_array_equal(found.offsets, expected.offsets)
    assert_allclose(found.coefficients, expected.coefficients, atol=tolerance)


@pytest.mark.parametrize("ndim", [1, 2])
def test_stencils_in_tension_have_the_spectra_of_their_energies(ndim):
    k = np.random.default_rng(1).uniform(-0.02, 0.02, (20, ndim))
    size = np.linalg.norm(k, axis=1)
    bending, stretching = (spectrum(tension_stencil(t, ndim=ndim), k) for t in (0, 1))
    assert (np.abs(bending - size**4) < size**6 + 1e-14).all()
    assert (np.abs(stretching - size**2) < size**6 + 1e-14).all()
    assert_allclose(spectrum(tension_stencil(0.3, ndim=ndim), k), 0.7 * bending + 0.3 * stretching)


@pytest.mark.parametrize("degree", [2, 3])
def test_the_spline_stencil_on_a_map(degree):
    mass, slope, bend = (overlaps(degree, order, order) for order in range(3))
    bending = np.outer(bend, mass) + 2 * np.outer(slope, slope) + np.outer(mass, bend)
    stretching = np.outer(slope, mass) + np.outer(mass, slope)
    box, centre = tension_stencil(0.3, degree=degree).to_array()
    assert centre == (degree, degree)
    assert_allclose(box, 0.7 * bending + 0.3 * stretching, atol=1e-12)


@pytest.mark.parametrize(("ndim", "reaches"), [(1, []), (2, [20])])
def test_a_tension_filter_is_factored_again_on_the_taps_that_matter(ndim, reaches):
    stencil = tension_stencil(0.6, ndim=ndim)
    long = factor_of(stencil.to_array()[0], reaches, 0.01)
    for threshold in (0, 0.01):
        kept = long.offsets[np.abs(long.coefficients) >= threshold * long.coefficients[0]]
        found = tension_filter(0.6, ndim=ndim, threshold=threshold, damping=0.01)
        assert_same_filter(found, wilson_burg(stencil, kept, damping=0.01))


@pytest.mark.parametrize(("degree", "across"), [(1, 0), (2, 0.3)])
def test_a_steering_filter_factors_the_energy_along_and_across(degree, across):
    along = np.array([1.5, -2]) / 2.5
    tensor = np.outer(along, along) + across * np.outer([0.8, 0.6], [0.8, 0.6])
    mass, mixed, slope = overlaps(degree, 0, 0), overlaps(degree, 1, 0), overlaps(degree, 1, 1)
    box = tensor[0, 0] * np.outer(slope, mass) + tensor[1, 1] * np.outer(mass, slope)
    box += 0.05 * np.outer(mass, mass) - 2 * tensor[0, 1] * np.outer(mixed, mixed)
    found = steering_filter([1.5, -2], degree=degree, across=across, damping=0.05)
    assert_same_filter(found, factor_of(box, [degree + 5], 0))


@pytest.mark.parametrize(("slopes", "points"), [([0.4], 3), ([-2], 3), ([1.3], 5), ([0.5, -1], 3)])
def test_a_plane_wave_filter_factors_the_sum_of_its_destructors(slopes, points):
    box = 0
    for axis, slope in enumerate(slopes):
        pair, taps = np.zeros([2] * len(slopes) + [points]), shift_taps(slope, points)
        pair[(0,) * len(slopes)] = taps[::-1]
        pair[tuple(np.eye(len(slopes), dtype=int)[axis])] = -taps
        box += signal.correlate(pair, pair, method="direct")
    reaches = [size // 2 + 10 for size in box.shape[1:]]
    found = plane_wave_filter(slopes, points=points, damping=0.05)
    assert_same_filter(found, factor_of(box, reaches, 0.05), 1e-6)


@pytest.mark.parametrize("ndim", [1, 2, 3])
def test_the_laplacian_and_the_taps_of_its_root(ndim):
    k = np.random.default_rng(2).normal(size=(9, ndim))
    laplacian = negative_laplacian(ndim)
    assert_allclose(spectrum(laplacian, k), np.sum(2 - 2 * np.cos(k), axis=1))
    for reach in (1, 3):
        box = np.argwhere(np.ones([2] + [2 * reach + 1] * (ndim - 1))) - (
            [0] + [reach] * (ndim - 1)
        )
        first, last = [0] * ndim, [1] + [0] * (ndim - 1)
        offsets = [each for each in box.tolist() if first <= each <= last]
        found = helix_derivative(reach, ndim=ndim, damping=0.1)
        assert_same_filter(found, kolmogoroff(laplacian, offsets, damping=0.1))


@pytest.mark.parametrize("size", [1, 2, 7, 8])
def test_minimum_phase_keeps_any_spectrum(size):
    power = np.abs(np.fft.fft(np.random.default_rng(size).normal(size=size))) ** 2
    for scale in (1e-20, 1, 1e20):
        found = np.abs(np.fft.fft(minimum_phase(scale * power))) ** 2
        assert_allclose(found, scale * power, rtol=1e-4)


@pytest.mark.parametrize("factor", [wilson_burg, kolmogoroff])
def test_a_factor_may_be_longer_than_the_usual_grid(factor):
    filter = HelixFilter([(0, 0), (1, -45)], [2, 0.1])
    assert_same_filter(factor(filter.autocorrelation(), filter.offsets), filter, 1e-6)


def test_newtons_method_goes_on_to_full_precision_from_any_start():
    filter = HelixFilter([0, 1, 2], [3, -2.7, 0.2])
    start = HelixFilter([0, 2], [2, 1])
    unmoved = wilson_burg(filter.autocorrelation(), start=start, iterations=0)
    assert_array_equal(unmoved.coefficients, [1, 0, 0.5])
    assert_same_filter(wilson_burg(filter.autocorrelation(), start=start), filter, 1e-13)


def test_a_filter_goes_to_an_array_and_to_lags_and_back():
    random = np.random.default_rng(3)
    for _ in range(40):
        shape = random.integers(2, 7, random.integers(1, 4))
        box = random.normal(size=shape) + 1j * random.normal(size=shape)
        filter = HelixFilter.from_array(box, (shape // 2).tolist())
        assert_array_equal(filter.to_array()[0], box)
        assert filter.to_array()[1] == tuple(shape // 2)
        again = HelixFilter.from_lags(filter.lags(shape), filter.coefficients, shape)
        assert_same_filter(again, filter)
        assert_allclose(filter.autocorrelation().to_array()[0], signal.correlate(box, box))
        size = np.abs(box).ravel()
        assert_array_equal(filter.trimmed(0.9).coefficients, box.ravel()[size > 0.9 * size[0]])
    assert HelixFilter([0, 1, 2], [-2, 1, 2]).trimmed(1).offsets.tolist() == [[0], [2]]
    assert HelixFilter([2, 3]).overhang((4, 9)) == [(0, 0), (0, 3)]
    assert HelixFilter([-3, -2]).overhang((9,)) == [(3, 0)]
    assert HelixFilter.from_array([0, 4, 0, 5]).offsets.tolist() == [[0], [2]]


@pytest.mark.parametrize(
    ("settings", "offsets"),
    [
        ({"shape": 1}, [[0]]),
        ({"shape": (1, 1)}, [[0, 0]]),
        ({"shape": (1, 3)}, [[0, 0], [0, 1], [0, 2]]),
        ({"shape": (2, 2)}, [[0, 0], [1, -1], [1, 0]]),
        ({"shape": 5, "gap": 2}, [[0], [3], [4]]),
        ({"shape": (2, 3), "centre": (0, 0), "gap": 1}, [[0, 0], [0, 2], [1, 2]]),
    ],
)
def test_causal_offsets(settings, offsets):
    assert causal_offsets(**settings).tolist() == offsets


@pytest.mark.parametrize("size", [20, 21])
@pytest.mark.parametrize("growth", [99, 101])
def test_a_filter_is_stable_until_its_response_grows_a_hundredfold(size, growth):
    filter = HelixFilter([0, 1], [1, -(growth**0.1)])
    assert HelixDivision(filter, size, check=False).is_stable() == (growth < 100)


def test_banks_with_lags_in_any_order_are_their_matrices():
    random = np.random.default_rng(4)
    regions = block_regions((3, 7), (2, 3))[0]
    assert_array_equal(regions, np.kron([[0, 1, 2], [3, 4, 5]], np.ones((2, 3)))[:3, :7])
    offsets, bank = np.array([(1, -2), (0, 0), (-1, 1), (0, 1)]), random.normal(size=(6, 4))
    bank[:, 1] = 1
    values = random.normal(size=regions.shape)
    for kept in ([0, 1, 2, 3], [0, 1, 3]):
        taps, lags = bank[regions.ravel()][:, kept].T, offsets[kept] @ [7, 1]
        matrix = sum(tap[:, None] * np.eye(21, k=-lag) for tap, lag in zip(taps, lags, strict=True))
        filter = FilterBank(offsets[kept], bank[:, kept], regions)
        assert_allclose(BankConvolution(filter).dense(), matrix)
        found = BankFilterConvolution(values, filter) @ filter.coefficients
        assert_allclose(found.ravel(), matrix @ values.ravel())
    assert_allclose(BankDivision(filter).dense() @ matrix, np.eye(21), atol=1e-12)
