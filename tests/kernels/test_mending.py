"""Mending replaces the outputs that are wrong, and only those."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.ndimage import convolve1d

from helicoid.kernels.mending import drifting_lines, mend_boxes
from helicoid.kernels.running import STRIP, triangle


def smooth(values, radius):
    weights = (radius - np.abs(np.arange(1 - radius, radius))) / radius**2
    return convolve1d(values, weights, axis=1)


def mirrored_rows(count, radius):
    return np.pad(np.arange(count), radius - 1, mode="symmetric")


@pytest.mark.parametrize("passes", [1, 2])
def test_errors_above_the_tolerance_are_mended_on_the_marked_lines(passes):
    random = np.random.default_rng(1)
    for _ in range(40):
        length, count = random.integers(1, 8), random.integers(1, 20)
        source, lines = random.normal(size=(2, 9, 3)), random.random((2, 3)) < 0.7
        rows = random.integers(-1, 9, count + passes * (length - 1))
        means = source[:, rows] * (rows >= 0)[:, None]
        both = np.array([means, np.abs(means)])
        for _ in range(passes):
            both = np.lib.stride_tricks.sliding_window_view(both, length, axis=2).mean(axis=-1)
        means, sizes = both
        errors = random.choice([-1.05, -0.95, 0.95, 1.05, np.nan], means.shape)
        given = means + 1e-3 * errors * sizes
        found = given.copy()
        mend_boxes(source, rows, length, passes, 1e-3, lines, found)
        is_wrong = lines[:, None] & ~(np.abs(errors) < 1)
        assert_allclose(found, np.where(is_wrong, means, given), atol=1e-13)


@pytest.mark.parametrize("after", [1, 2, 3])
@pytest.mark.parametrize("radius", [2, 4])
@pytest.mark.parametrize(("drift", "tolerance"), [(0, 1e-14), (3e-8, 1e-6)])
def test_a_line_is_marked_if_its_error_is_large_beside_a_window(after, radius, drift, tolerance):
    random = np.random.default_rng(2)
    source = np.rint(1000 * random.normal(size=(60, 11, after))) / 1024  # whose sums are exact
    source[0, -1, 0] = np.nan
    out = smooth(source, radius)
    ends = out[:, -1] + drift * random.normal(size=(60, after))
    error = np.abs(ends - out[:, -1]) + 2.0**-52 * smooth(np.abs(source), radius)[:, -1]
    faintest = np.maximum(np.abs(out), np.abs(source) / radius).min(axis=1)
    ratio = tolerance * faintest / (4 * error)
    found = drifting_lines(source, mirrored_rows(11, radius), radius, out, ends, tolerance)
    assert 0.1 < found.mean() < 0.9
    assert_array_equal(found, ~(ratio > 1))


@pytest.mark.parametrize("after", [1, 2, STRIP + 3])
@pytest.mark.parametrize("radius", [2, 5])
def test_the_running_triangle_is_right_before_any_mending(after, radius):
    source = np.random.default_rng(3).normal(size=(2, 7, after))
    out, ends = np.full_like(source, np.nan), np.full((2, after), np.nan)
    triangle(source, mirrored_rows(7, radius), radius, out, ends)
    assert_allclose(out, smooth(source, radius), atol=1e-13)
    assert_array_equal(ends, out[:, -1])
