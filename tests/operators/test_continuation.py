import numpy as np
import pytest
from scipy.integrate import solve_ivp

from helicoid.operators.continuation import (
    OffsetContinuation,
    asymptotic_response,
    offset_filters,
    shot_filter,
)


def exact(frequency, x):
    """Integrates P'' + iΩ P' / x + P = 0 from P(0) = 1, for rising x = k h."""
    near, bend = 1e-3, -1 / (1 + 1j * frequency)
    return solve_ivp(
        lambda x, p: [p[1], -p[0] - 1j * frequency * p[1] / x],
        (near, x[-1]),
        [1 + bend * near**2 / 2, bend * near],
        t_eval=x,
        rtol=1e-9,
        atol=1e-12,
    ).y[0]


@pytest.mark.parametrize(("frequency", "h"), [(30, 2), (60, 10), (100, 30)])
@pytest.mark.parametrize("k", [0.2, 0.7])
def test_offset_filter_and_fourier_operator_have_the_exact_phase(frequency, h, k):
    start, end = exact(frequency, [k * h, k * (h + 1)])
    above, below = (1 + 2 * g * (np.cos(k) - 1) for g in offset_filters(frequency, h, h + 1))
    assert np.angle(above / below) == pytest.approx(np.angle(end / start), rel=0.01)
    assert asymptotic_response(frequency, k, h) == pytest.approx(start, abs=0.003)


@pytest.mark.parametrize(("frequency", "h"), [(30, 0), (60, 10), (60, -10), (100, 30)])
def test_shot_filter_has_the_exact_phase(frequency, h):
    k = np.linspace(-0.3, 0.3, 8)
    response = np.exp(1j * np.outer(k, [-1, 0, 1])) @ shot_filter(frequency, [h])[0]
    wanted = k * (k * h + frequency) / (2 * k * h + frequency)  # equation 1.44, for NumPy's sign
    np.testing.assert_allclose(np.angle(response / response.conj()), wanted, atol=3e-4)


def test_a_solution_of_the_equation_is_destroyed_and_its_conjugate_is_not():
    offsets, k = np.arange(5, 25), 0.6
    wave = np.outer(exact(50, k * offsets), np.exp(1j * k * np.arange(12)))
    operator = OffsetContinuation(wave.shape, offsets, 50)
    assert np.abs(operator @ wave).max() < 0.02 * np.abs(operator @ wave.conj()).max()


def test_other_axes_are_carried_along():
    values = np.random.default_rng(0).normal(size=(2, 4, 3, 5, 2))
    whole = OffsetContinuation(values.shape, range(4), 9, (1, 3)) @ values
    part = OffsetContinuation((4, 5), range(4), 9) @ values[1, :, 2, :, 1]
    np.testing.assert_array_equal(whole[1, :, 2, :, 1], part)


def test_unbalanced_equations_are_the_two_filters_as_they_stand():
    model = np.random.default_rng(0).standard_normal((2, 6)) + 0j
    near, far = (
        np.convolve(row, [g, 1 - 2 * g, g], "valid")
        for row, g in zip(model, offset_filters(20, 7, 8), strict=True)
    )
    operator = OffsetContinuation(model.shape, [7, 8], 20, balanced=False)
    np.testing.assert_allclose((operator @ model)[0], near - far, atol=1e-5)
