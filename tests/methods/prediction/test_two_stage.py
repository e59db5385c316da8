import numpy as np
import pytest
from scipy import linalg, signal

from helicoid.helix import HelixFilter
from helicoid.methods.prediction.estimation import prediction_error_filter
from helicoid.methods.prediction.texture import synthesize
from helicoid.methods.prediction.two_stage import fill_two_stage, fill_with_filter
from helicoid.synthetics.waves import plane_wave


def waves(shape):
    more = [0.5] * (len(shape) - 2)
    return plane_wave(shape, [*more, 1.5], 0.07, 1) + plane_wave(shape, [*more, -1], 0.07, 2)


@pytest.mark.parametrize(
    ("shape", "gaps", "most"),
    [
        ((31, 120), lambda random, index: index[0] % 2 == 1, 0.15),
        ((31, 120), lambda random, index: random.random((31, 1)) < 0.4, 0.15),
        ((31, 120), lambda random, index: random.random((31, 120)) < 0.5, 0.15),
        ((10, 12, 60), lambda random, index: random.random((10, 12, 1)) < 0.4, 0.2),
    ],
)
def test_the_defaults_restore_crossing_waves(shape, gaps, most):
    truth = waves(shape)
    missing = np.broadcast_to(gaps(np.random.default_rng(0), np.indices(shape)), shape)
    filled = fill_two_stage(np.where(missing, np.nan, truth + 5))
    assert filled.dtype == np.float32
    np.testing.assert_array_equal(filled[~missing], (truth + 5)[~missing])
    assert np.linalg.norm((filled - 5 - truth)[missing]) < most * np.linalg.norm(truth[missing])


@pytest.mark.parametrize("shape", [(3,), (1, 9), (2, 2), (3, 1, 8)])
def test_tiny_constant_data_stay_constant(shape):
    data = np.full(shape, 2.0)
    data.flat[1] = np.nan
    np.testing.assert_allclose(fill_two_stage(data), 2)


def series(size):
    return signal.lfilter([1], [1, -0.8], np.random.default_rng(0).standard_normal(size))


def test_a_realization_has_the_variance_of_the_data_and_the_plain_fill_fades():
    data = series(8000)
    data[2000:6000] = np.nan
    drawn = [fill_two_stage(data, 2, seed=seed)[2000:6000].var() for seed in range(1, 13)]
    assert np.mean(drawn) == pytest.approx(np.nanvar(data), rel=0.05)
    assert fill_two_stage(data, 2)[2000:6000].var() < 0.05


@pytest.mark.parametrize("taps", [[1, -0.8], [1, -1.25]])
def test_a_texture_has_the_training_spectrum_even_from_an_unstable_filter(taps):
    texture = synthesize(series(8000), HelixFilter([0, 1], taps), seed=1)
    found = prediction_error_filter(texture, [0, 1]).coefficients
    assert found[1] == pytest.approx(-0.8, abs=0.03)
    assert texture.var() == pytest.approx(1 / 0.36, rel=0.15)


def test_a_hole_is_filled_as_by_dense_least_squares_on_the_whole_grid():
    data, filter = series(40), HelixFilter([0, 1, 2], [1, -1.1, 0.3])
    data[15:22] = np.nan
    gaps, matrix = np.isnan(data), linalg.convolution_matrix(filter.coefficients, 40)
    expected = np.linalg.lstsq(matrix[:, gaps], -matrix[:, ~gaps] @ data[~gaps])[0]
    found = fill_with_filter(data, filter, iterations=30, snapshots=[0, 30])
    np.testing.assert_allclose(found.model[gaps], expected)
    np.testing.assert_array_equal(found.snapshots, [np.nan_to_num(data), found.model])
