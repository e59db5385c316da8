import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, interpolate

from helicoid.helix import (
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

SPECTRUM = HelixFilter.from_array([24, 242, 867, 1334, 867, 242, 24], [3])
# Fomel, "Three-dimensional seismic data regularization", Table 1.1.
TABLE = [
    [1, 0, 0, 0],
    [36.523964, 23.737839, 6.625787, 0.657103],
    [26.243151, 25.726116, 8.471050, 0.914951],
    [24.162354, 25.991493, 8.962727, 0.990802],
    [24.001223, 25.999662, 9.000164, 0.999200],
    [24.000015, 25.999977, 9.000029, 0.999944],
    [23.999998, 26.000002, 9.000003, 0.999996],
    [23.999998, 26.000004, 9.000001, 1.000000],
    [23.999998, 25.999998, 9.000000, 1.000000],
    [24, 26, 9, 1],
]
# Claerbout, "Image Estimation by Example", equation 4.9.
DERIVATIVE = [1.791, -0.651, -0.044, -0.024, -0.044, -0.087, -0.200, -0.558]


def test_wilson_burg_reproduces_the_printed_iterates():
    iterates = [wilson_burg(SPECTRUM, iterations=n).coefficients for n in range(10)]
    assert_allclose(iterates, TABLE, rtol=0, atol=0.003)


def test_a_good_start_converges_at_once():
    start = HelixFilter.from_array([24, 26.001, 9, 1])
    assert_allclose(wilson_burg(SPECTRUM, start=start, iterations=2).coefficients, TABLE[-1])


def test_both_methods_give_the_printed_helix_derivative():
    newton = wilson_burg(negative_laplacian(), causal_offsets((2, 121)), damping=1e-8)
    for filter in (helix_derivative(), newton):
        box, (_, centre) = filter.to_array()
        ends = np.r_[box[0, centre : centre + 4], box[1, centre - 3 : centre + 1]]
        assert_allclose(ends, DERIVATIVE, rtol=0, atol=0.003)


def test_the_helix_derivative_starts_with_the_closed_form():
    catalan = 0.915965594177219
    assert helix_derivative().coefficients[0] == pytest.approx(np.exp(2 * catalan / np.pi), 1e-4)


@pytest.mark.parametrize("method", [wilson_burg, kolmogoroff])
@pytest.mark.parametrize("shape", [(4,), (2, 3), (2, 3, 3)])
def test_factoring_recovers_a_minimum_phase_filter(method, shape):
    offsets = causal_offsets(shape)
    taps = np.r_[2, np.random.default_rng(1).uniform(-1, 1, len(offsets) - 1) / len(offsets)]
    found = method(HelixFilter(offsets, taps).autocorrelation(), offsets)
    assert_allclose(found.coefficients, taps, atol=1e-6)


def test_minimum_phase_reflects_the_roots():
    power = np.abs(np.fft.fft([1, 2], 128)) ** 2
    assert_allclose(minimum_phase(power)[:4], [2, 1, 0, 0], atol=1e-6)


@pytest.mark.parametrize("method", [wilson_burg, kolmogoroff])
@pytest.mark.parametrize(
    ("values", "cause"), [([1, 3, 2], "not symmetric"), ([2, 1, 2], "negative|not positive")]
)
def test_what_is_no_autocorrelation_is_refused(method, values, cause):
    with pytest.raises(ValueError, match=cause):
        method(HelixFilter.from_array(values, [1]))


@pytest.mark.parametrize("tension", [0, 0.3, 1])
def test_tension_filters_have_the_operators_spectrum_and_are_stable(tension):
    filter, k = tension_filter(tension), np.array([0.4, -0.3])
    power = abs(np.sum(filter.coefficients * np.exp(1j * filter.offsets @ k))) ** 2
    assert power == pytest.approx((1 - tension) * 0.5**4 + tension * 0.5**2, rel=0.06)
    assert HelixDivision(filter, (300, 300), check=False).is_stable()


def test_the_spline_stencil_is_the_integral_of_the_energy():
    spline = interpolate.BSpline.basis_element(np.arange(-2, 3), extrapolate=False)

    def energy(x, lag):
        products = [np.nan_to_num(spline(x, order) * spline(x - lag, order)) for order in (2, 1)]
        return 0.7 * products[0] + 0.3 * products[1]

    exact = [integrate.quad(energy, -2, 2, (lag,), points=[-1, 0, 1])[0] for lag in range(-3, 4)]
    assert_allclose(tension_stencil(0.3, ndim=1, degree=3).coefficients, exact)
