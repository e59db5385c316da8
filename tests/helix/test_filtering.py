"""Convolution and division, against the plain loops and SciPy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import plain_loops
from helicoid.helix import (
    FilterConvolution,
    HelixConvolution,
    HelixDivision,
    HelixFilter,
    causal_offsets,
    convolution,
    negative_laplacian,
)
from helicoid.kernels import threads

random = np.random.default_rng(0)
PLANE, BOX = random.standard_normal((20, 31)), random.standard_normal((3, 5))


@given(
    lags=st.sets(st.integers(1, 40) | st.integers(1, 700), max_size=12),
    size=st.integers(1, 1500),
    dtype=st.sampled_from([np.float32, np.float64, np.complex128]),
)
def test_tuned_kernels_match_the_plain_loops(lags, size, dtype):
    random, lags = np.random.default_rng(size), np.array(sorted(lags), np.int64)
    taps = random.uniform(-0.9, 0.9, lags.size) / max(lags.size, 1)
    source = random.standard_normal(size)
    if dtype is np.complex128:
        taps, source = taps * np.exp(1j * lags), source + 1j * source[::-1]
    filter, expected = HelixFilter(np.r_[0, lags], np.r_[1, taps]), np.empty(size, source.dtype)
    pairs = [
        (HelixConvolution, plain_loops.convolve),
        (HelixConvolution, plain_loops.convolve_by_sample),
        (HelixDivision, plain_loops.divide),
    ]
    for kind, loop in pairs:
        operator, rounding = kind(filter, size), 100 * np.finfo(dtype).eps
        loop(source, lags, taps, expected)
        assert_allclose(operator @ source.astype(dtype), expected, atol=rounding)
        loop(source[::-1].copy(), lags, taps.conj(), expected)
        assert_allclose(operator.H @ source.astype(dtype), expected[::-1], atol=rounding)


def test_threads_change_no_bit(monkeypatch):
    plane, results = random.standard_normal((1201, 997), np.float32), set()
    for count in (1, 2, 3):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        results.add((HelixConvolution(HelixFilter.from_array(BOX), plane.shape) @ plane).tobytes())
    assert len(results) == 1


def test_boundaries_match_scipy():
    filter = HelixFilter.from_array(BOX, (1, 2))
    zero, transient, internal = (
        convolution(filter, PLANE.shape, boundary) @ PLANE
        for boundary in ("zero", "transient", "internal")
    )
    assert_allclose(zero, signal.convolve2d(PLANE, BOX, "same"))
    assert_allclose(transient, signal.convolve2d(PLANE, BOX, "full"))
    assert_allclose(internal, np.pad(signal.convolve2d(PLANE, BOX, "valid"), [(1, 1), (2, 2)]))


def test_convolution_is_the_same_seen_from_the_filter():
    filter = HelixFilter.from_array(BOX)
    by_filter = FilterConvolution(PLANE, filter.offsets[::-1]) @ filter.coefficients[::-1]
    assert_allclose(by_filter, HelixConvolution(filter, PLANE.shape) @ PLANE)


def test_division_undoes_convolution_in_three_dimensions():
    offsets, cube = causal_offsets((2, 3, 5)), random.standard_normal((6, 7, 19))
    filter = HelixFilter(offsets, np.r_[3, random.uniform(-0.1, 0.1, len(offsets) - 1)])
    both = HelixDivision(filter, cube.shape) @ HelixConvolution(filter, cube.shape)
    assert_allclose(both @ cube, cube)


def test_division_takes_repeated_integration_and_refuses_the_unstable():
    assert (HelixDivision(HelixFilter.from_array([1, -2, 1]), 5000) @ np.eye(1, 5000)[0])[
        -1
    ] == 5000
    for taps in ([1, -1.01], [1, -3]):
        with pytest.raises(ValueError, match="unstable"):
            HelixDivision(HelixFilter.from_array(taps), 5000)
    with pytest.raises(ValueError, match="causal"):
        HelixDivision(negative_laplacian(), (9, 9))


def test_lags_move_from_grid_to_grid():
    """The textbook's Laplacian, with lags for rows of 1000."""
    filter = HelixFilter.from_lags([0, 999, 1000, 1001, 2000], [1, 1, -4, 1, 1], (1000, 1000))
    assert filter.lags((7, 50)).tolist() == [0, 49, 50, 51, 100]
    box, centre = filter.to_array()
    assert (box.tolist(), centre) == ([[0, 1, 0], [1, -4, 1], [0, 1, 0]], (0, 1))


def test_causal_offsets_fill_the_textbooks_box():
    offsets = causal_offsets((2, 3, 5))
    box = HelixFilter(offsets, np.r_[1, [2] * (len(offsets) - 1)]).to_array()[0]
    assert box[0].tolist() == [[0] * 5, [0, 0, 1, 2, 2], [2] * 5]
    assert (box[1] == 2).all()
    assert causal_offsets(6, gap=2).ravel().tolist() == [0, 3, 4, 5]


def test_valid_outputs_see_no_hole_and_no_edge():
    known = random.random(PLANE.shape) < 0.95
    covered = signal.convolve2d(known.astype(int), np.ones((3, 5), int), "same")
    assert_array_equal(HelixFilter.from_array(BOX, (1, 2)).valid_outputs(known), covered == 15)


def test_autocorrelation_matches_scipy():
    box = BOX + 1j * BOX[::-1] ** 2
    ours = HelixFilter.from_array(box).autocorrelation().to_array()[0]
    assert_allclose(ours, signal.correlate(box, box), atol=1e-12)


@pytest.mark.parametrize("lags", [[1, 2], [200], [1, 3, 127, 300], [1, 5, 15, 128, 131, 260]])
@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex128])
def test_division_four_runs_at_a_time_undoes_convolution(lags, dtype):
    filter = HelixFilter([0, *lags], [2, *np.linspace(-1, 0.7, len(lags)) / len(lags)])
    for size in (300, 336, 1003):
        signal = np.random.default_rng(size).normal(size=size).astype(dtype)
        both = HelixDivision(filter, size) @ HelixConvolution(filter, size)
        for found in (both @ signal, both.H @ signal):
            np.testing.assert_allclose(found, signal, atol=30 * np.finfo(dtype).eps)
