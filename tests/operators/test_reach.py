"""An output depends only on the samples under its stencil, to the precision of those samples."""

import numpy as np
import pytest
from scipy.ndimage import convolve1d

from helicoid.helix import (
    BankFilterConvolution,
    FilterBank,
    FilterConvolution,
    HelixDivision,
    HelixFilter,
    convolution,
)
from helicoid.methods import damped_division, semblance
from helicoid.operators import (
    Diagonal,
    Interpolation,
    Matrix,
    PlaneWaveDestructor,
    TriangleSmoothing,
    Warp,
    box_smoothing,
    gradient,
)
from helicoid.operators.smoothing import RunningTriangle

RANDOM, SHAPE = np.random.default_rng(3), (9, 21)
FILTER = HelixFilter([[0, 0], [0, 2], [1, -1]], [1, 0.3, 0.2])
LOCAL = {
    "triangle": TriangleSmoothing(SHAPE, (2, 4)),
    "box along": box_smoothing(SHAPE, length=4),
    "box across": box_smoothing(SHAPE, 0, length=3),
    "points": Interpolation([[0, 0], [3, 4], [2.5, 7], [40, 40], [np.nan, 1]], SHAPE),
    "traces": Interpolation([1, 2.5, -7], SHAPE),
    "warp": Warp(RANDOM.integers(-8, 50, SHAPE) / 2),
    "mask": Diagonal(RANDOM.random(SHAPE) < 0.5),
    "internal": convolution(FILTER, SHAPE, "internal"),
    "division": HelixDivision(FILTER, SHAPE),
    "gradient": gradient(SHAPE),
    "destructor": PlaneWaveDestructor(np.full(SHAPE, 0.3)),
}


@pytest.mark.parametrize("name", LOCAL)
@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e30])
def test_one_sample_reaches_only_its_column_of_the_matrix(name, bad):
    for operator in (LOCAL[name], LOCAL[name].H):
        matrix, model = operator.dense(), RANDOM.normal(size=operator.shape[1])
        for place in {0, model.size // 3, model.size - 1}:
            spoiled = np.where(np.arange(model.size) == place, bad, model)
            with np.errstate(invalid="ignore"):
                found, reached = operator.matvec(spoiled), matrix[:, place] != 0
            np.testing.assert_allclose(found[~reached], (matrix @ model)[~reached], atol=1e-8)
            assert not (np.abs(found[reached]) < 1e6).any()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("ratio", [1e4, 1e8, 1e16])
def test_power_between_two_bursts_and_in_a_mute(dtype, axis, ratio):
    power = RANDOM.normal(size=(5000, 3)) ** 2
    power[300:350] *= ratio
    power[-40:, 1] *= 1e6 * ratio
    power[2000:2100, 2] = 0
    power = np.moveaxis(power, 0, axis).astype(dtype)
    wide, weights = power.astype(float), (7 - abs(np.arange(-6, 7))) / 49
    found = TriangleSmoothing(power.shape, np.roll([7, 1], axis)) @ power
    rtol = 2e-6 if dtype is np.float32 else 2e-9
    np.testing.assert_allclose(found, convolve1d(wide, weights, axis), rtol=rtol)
    expected = np.apply_along_axis(np.convolve, axis, wide, np.full(20, 1 / 20))
    found = box_smoothing(power.shape, axis, length=20) @ power
    np.testing.assert_allclose(found, expected, rtol=2e-4 if dtype is np.float32 else rtol)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_ordinary_data_keep_the_bits_of_the_running_sums(dtype):
    noise = RANDOM.normal(size=(300, 2000)).astype(dtype)
    for data in (noise, noise**2, 1000 + noise):
        expected = RunningTriangle(data.shape, 5) @ data
        np.testing.assert_array_equal(TriangleSmoothing(data.shape, 5) @ data, expected)


def test_a_missing_divisor_gives_nan_under_its_triangle_and_nowhere_else():
    quotient = damped_division(
        np.full(50, 6.0), np.ma.masked_equal([2] * 9 + [0] + [2] * 40, 0), radii=3
    )
    np.testing.assert_array_equal(quotient, np.where(abs(np.arange(50) - 9) < 3, np.nan, 3))


def test_semblance_takes_a_missing_trace_as_muted():
    gather, axes = RANDOM.normal(size=SHAPE), (np.arange(9), np.arange(21), [2, 3])
    dead = np.arange(9)[:, None] == 4
    expected = semblance(gather * ~dead, *axes)
    np.testing.assert_array_equal(semblance(np.where(dead, np.nan, gather), *axes), expected)


@pytest.mark.parametrize(
    "make",
    [
        Diagonal,
        Matrix,
        Warp,
        PlaneWaveDestructor,
        lambda array: FilterConvolution(array, FILTER.offsets),
        lambda array: BankFilterConvolution(array, FilterBank([0], [[1]], np.zeros(SHAPE))),
    ],
)
def test_an_operator_does_not_see_later_edits(make):
    array = RANDOM.random(SHAPE)
    operator, expected = make(array), make(array.copy()).dense()
    array *= 2
    np.testing.assert_array_equal(operator.dense(), expected)


def test_ordinary_data_keep_the_bits_of_the_running_box():
    box, data = box_smoothing((40, 40), length=5), 3 + np.random.default_rng(4).random((40, 44))
    np.testing.assert_array_equal(box @ data[:, :40], box._running @ data[:, :40])
    np.testing.assert_array_equal(box.H @ data, box._running.H @ data)
