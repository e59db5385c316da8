import numpy as np
import pytest
from scipy import linalg

from helicoid.helix import HelixFilter
from helicoid.methods import fill_by_division, separate

TAPS = [1, -1.2, 0.5]
FILTER = HelixFilter([0, 1, 2], TAPS)


def causal(taps, size):
    return linalg.convolution_matrix(taps, size)[:size]


@pytest.mark.parametrize("pad", [0, 4])
@pytest.mark.parametrize("textured", [False, True])
def test_the_fill_has_the_least_prediction_error(pad, textured):
    data, texture = np.random.default_rng(0).standard_normal((2, 20))
    data[[0, 1, 8, 9, 10, 19]] = np.nan
    base = texture if textured else np.zeros(20)
    best = np.pad(data - base, (pad, 0), constant_values=np.nan)
    free, matrix = np.isnan(best), causal(TAPS, 20 + pad)
    best[free] = np.linalg.lstsq(matrix[:, free], -matrix @ np.nan_to_num(best))[0]
    found = fill_by_division(
        data, FILTER, iterations=99, pad=pad, texture=texture if textured else None, snapshots=[1]
    )
    np.testing.assert_allclose(found.model, base + best[pad:], atol=1e-8)
    for each in (found.model, *found.snapshots):
        np.testing.assert_array_equal(each[~np.isnan(data)], data[~np.isnan(data)])


def test_bad_settings_are_refused():
    data = np.where(np.arange(99) % 3, 1, np.nan)
    with pytest.raises(ValueError, match="texture"):
        fill_by_division(data, FILTER, iterations=1, texture=np.ones(3))
    with pytest.raises(ValueError, match="unstable"):
        fill_by_division(data, HelixFilter([0, 1], [1, -2]), iterations=1)


def test_preconditioned_separation_solves_the_normal_equations():
    data = np.random.default_rng(1).standard_normal(25)
    signal, noise = causal(TAPS, 25), causal([1, 0.4], 25)
    best = np.linalg.solve(noise.T @ noise + 4 * signal.T @ signal, noise.T @ noise @ data)
    found = separate(data, FILTER, HelixFilter([0, 1], [1, 0.4]), epsilon=2, precondition=True)
    np.testing.assert_allclose(found, best, atol=1e-8)
