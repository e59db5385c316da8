import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from helicoid.io import Axis, Field
from helicoid.methods import bandpass, resample
from helicoid.methods.basic.splines import spline_at
from helicoid.programs.arrays import resample as resample_command
from helicoid.programs.filters import bandpass as bandpass_command


def test_the_response_is_that_of_two_butterworth_passes():
    spike = np.zeros((512, 1))
    spike[256] = 1
    response = np.fft.rfft(np.roll(bandpass(spike, 0.05, 0.2, axis=0)[:, 0], 256))[1:-1]
    warped = np.tan(np.pi * np.arange(1, 256) / 512)
    low, high = np.tan(np.pi * np.array([0.05, 0.2]))
    wanted = 1 / (1 + (low / warped) ** 6) / (1 + (warped / high) ** 6)
    np.testing.assert_allclose(response, wanted, atol=1e-5)


def test_the_command_takes_hertz_and_keeps_dead_traces():
    values = np.random.default_rng(0).standard_normal((2, 50))
    values[1] = np.nan
    result = bandpass_command.run(Field(values, (Axis(), Axis(0, 0.004))), high=50).values
    np.testing.assert_array_equal(result[0], bandpass(values[0], high=0.2))
    assert np.isnan(result[1]).all()


@pytest.mark.parametrize(
    ("data", "cuts", "words"),
    [
        ([1, 2], (), "give a low"),
        ([1, 2], (0.5,), "Nyquist"),
        ([1, 2], (0.3, 0.2), "below the high"),
        ([1, np.nan], (0.1,), "missing"),
    ],
)
def test_bad_bands(data, cuts, words):
    with pytest.raises(ValueError, match=words):
        bandpass(data, *cuts)


def test_the_natural_spline_through_three_points():
    np.testing.assert_allclose(resample([0, 1, 0], [0.5, 1, 2.5]), [0.6875, 1, -0.6875], atol=1e-6)


def test_the_command_follows_coordinates_and_does_not_extrapolate_far():
    line = Field(np.arange(5.0)[None, :, None], (Axis(), Axis(10, 4), Axis()))
    dense = Field(np.zeros((19, 1)), (Axis(11, 1), Axis()))
    result = resample_command.run(line, like=dense, axis=-2)
    np.testing.assert_allclose(result.values.ravel(), np.arange(1, 20) / 4, atol=1e-6)
    with pytest.raises(ValueError, match="past the data"):
        resample_command.run(line, like=Field(np.zeros((40, 1))), axis=-2)


@pytest.mark.parametrize(("degree", "count"), [(None, 2), (None, 40), (5, 6), (5, 40)])
def test_splines_agree_with_scipy(degree, count):
    random = np.random.default_rng(count)
    given, values = np.cumsum(0.2 + random.random(count)), random.standard_normal((count, 2, 3))
    wanted = np.append(given, random.uniform(given[0] - 0.5, given[-1] + 0.5, 30))
    for each in (values, values + 1j * values[::-1]):
        spline = make_interp_spline(given, each, degree or 3, bc_type=None if degree else "natural")
        found = spline_at(wanted, given, each, degree)
        np.testing.assert_allclose(found, spline(wanted), atol=1e-9)


def test_the_axes_of_the_positions_take_the_place_of_the_resampled_one():
    values = np.arange(24.0).reshape(2, 3, 4)
    for positions in (1, [[0, 2], [1, 1]]):
        wanted = values.take(positions, axis=1)
        np.testing.assert_array_equal(resample(values, positions, axis=-2), wanted)
