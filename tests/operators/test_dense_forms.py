"""Operators against matrices that are built from their formulas, over random settings."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import fft, linalg

from helicoid.operators import (
    Diagonal,
    Interpolation,
    KirchhoffModelling,
    Matrix,
    Operator,
    PlaneWaveDestructor,
    RadialTraces,
    Stolt,
    box_smoothing,
    diffraction,
    dot_test,
    moveout_spray,
    normal_moveout,
)
from helicoid.operators.continuation import OffsetContinuation, offset_filters, shot_filter
from helicoid.operators.patches import Patches, patchwise
from helicoid.operators.varying import Footprint, time_nodes


@pytest.mark.parametrize("first", [-2, 0, 0.5, 3])
def test_kirchhoff_spreads_a_triangle_of_the_stated_area(first):
    offsets, velocity = [0, 1.7], 1.3
    expected = np.zeros((2, 4, 14, 4, 14))
    for n, y, x, k in np.ndindex(2, 4, 4, 14):
        if (tau := first + k) <= 0:
            continue
        sides = 2 * (y - x + np.array([-1, 1]) * offsets[n]) / velocity
        a, b = np.hypot(tau, sides)
        time, dip = (a + b) / 2, abs(sides[0] / a + sides[1] / b) / velocity
        if time - first + dip + 1 < 13:
            triangle = np.maximum(1 + dip - np.abs(first + np.arange(14) - time), 0)
            expected[n, y, :, x, k] = tau * (time / (a * b)) ** 1.5 * triangle / (1 + dip**2)
    found = KirchhoffModelling((4, 14), offsets, velocity, first=first).dense()
    assert_allclose(found, expected.reshape(found.shape), atol=1e-13)


@pytest.mark.parametrize("start", [0, 0.3])
def test_hyperbolas_from_any_first_time(start):
    random, times = np.random.default_rng(1), start + 0.25 * np.arange(9)
    receivers, scatterers = np.array([-0.5, 0, 1.1]), np.array([0, 0.7])
    velocity = random.uniform(1, 2, 9)
    arrival = np.hypot(times, (receivers[:, None] - scatterers)[..., None] / velocity)
    tents = np.maximum(1 - np.abs(times[:, None, None] - arrival[:, None]) / 0.25, 0)
    expected = tents * (arrival[:, None] <= times[-1] + 1e-12)
    found = diffraction(receivers, scatterers, times, velocity).dense()
    assert_allclose(found, expected.reshape(27, 18), atol=1e-12)

    trace, offsets = random.normal(size=9), np.array([0, 0.6, 0.9])
    arrival = np.hypot(times, offsets[:, None] / velocity)
    for stretch in (1, 1.2):
        kept = (arrival <= stretch * times) & (arrival < times[-1] + 0.125)
        found = normal_moveout(offsets, times, velocity, stretch=stretch) @ np.tile(trace, (3, 1))
        assert_allclose(found, np.interp(arrival, times, trace) * kept, atol=1e-12)
    tau = np.emath.sqrt(times**2 - (offsets[:, None] / 2) ** 2)
    kept = (tau.imag == 0) & (tau.real >= start - 0.125)
    found = moveout_spray(offsets, times, 2) @ trace
    assert_allclose(found, np.interp(tau.real, times, trace) * kept, atol=1e-12)


@pytest.mark.parametrize("jacobian", [False, True])
@pytest.mark.parametrize(
    ("shape", "first", "pad", "padded"),
    [((2, 8), 0, 0, (2, 8)), ((6, 9), 2, 0.3, (10, 16)), ((4, 3, 11), 0, 0.5, (9, 7, 17))],
)
def test_stolt_pads_and_reads_each_spectrum_by_splines(shape, first, pad, padded, jacobian):
    data = np.random.default_rng(2).normal(size=shape)
    steps, velocity = [3, -2, 0.5][-len(shape) :], 1.7
    starts = [*(math.ceil(pad * size) for size in shape[:-1]), first]
    window = tuple(slice(start, start + size) for start, size in zip(starts, shape, strict=True))
    whole = np.zeros(padded)
    whole[window] = data
    spectra, count = fft.dctn(whole, 1), padded[-1]
    units = 1 / ((np.array(padded) - 1) * steps)  # of each wavenumber, and of frequency
    for index in np.ndindex(padded[:-1]):
        at = np.hypot(np.arange(count), velocity / 2 * linalg.norm(index * units[:-1]) / units[-1])
        read = Interpolation(at, count + 32, kind="spline", points=8, ends="zero")
        cosine = np.divide(np.arange(count), at, out=np.ones(count), where=at > 0)
        spectra[index] = read @ np.pad(spectra[index], (0, 32)) * (cosine if jacobian else 1)
    stolt = Stolt(shape, steps, velocity, first=first, pad=pad, jacobian=jacobian)
    assert_allclose(stolt.H @ data, fft.idctn(spectra, 1)[window], atol=1e-12)
    assert dot_test(stolt) < 1e-13


@pytest.mark.parametrize("inverse", [False, True])
def test_radial_traces_from_any_apex(inverse):
    x, t, v = 1 + 0.5 * np.arange(7), 0.25 * np.arange(6), 2.5 - 0.8 * np.arange(5)
    given = np.random.default_rng(3).normal(size=(len(v if inverse else x), 6))
    expected = np.zeros((len(x if inverse else v), 6))
    for n in range(2, 6):  # those after the apex
        since = t[n] - 0.25
        places = (2.5 - (x - 2) / since) / 0.8 if inverse else (2 + v * since - 1) / 0.5
        expected[:, n] = np.interp(places, np.arange(-1, len(given) + 1), np.pad(given[:, n], 1))
    found = RadialTraces(x, t, v, apex=(2, 0.25), inverse=inverse, kind="linear") @ given
    assert_allclose(found, expected, atol=1e-12)


def test_continuation_has_the_taps_of_its_equations_and_rows_of_unit_length():
    for omega, start, end in np.random.default_rng(4).uniform(-9, 9, (5, 3)):
        below = omega**2 * (3 - 1j * omega)
        c1, c2 = 3 * (omega**2 + 9 + 4j * omega) / below, 3 * (omega**2 - 27 + 8j * omega) / below
        expected = [(1 - c1 * b**2 + c2 * a**2) / 12 for a, b in ((start, end), (end, start))]
        assert_allclose(offset_filters(omega, start, end), expected)
        h = np.array([start, end])
        taps = np.outer(omega * h, [1, -8, -5]) + 1j * np.outer(h * h, [-6, -12, 18])
        taps += 1j * omega**2 * np.array([0, -1, 1])
        assert_allclose(shot_filter(omega, h), taps / linalg.norm(taps, axis=1, keepdims=True))
        plain, balanced = (
            OffsetContinuation((3, 4), [0, start, end], omega, balanced=each).dense()
            for each in (False, True)
        )
        assert_allclose(balanced, plain / linalg.norm(plain, axis=1, keepdims=True), atol=1e-6)


@pytest.mark.parametrize(("points", "stretch"), [(3, 1), (3, 3), (5, 2), (7, 1)])
@pytest.mark.parametrize("axis", [0, -2])
@pytest.mark.parametrize("samples", [2, 13])
def test_a_destructors_valid_outputs_read_no_hole(points, stretch, axis, samples):
    random = np.random.default_rng(5)
    known = random.random((3, 4, samples)) < 0.95
    slopes = random.uniform(-0.9, 0.9, known.shape)
    destructor = PlaneWaveDestructor(slopes, axis=axis, points=points, stretch=stretch)
    reads = destructor.dense() != 0
    expected = reads.any(axis=1) & ~(reads & ~known.ravel()).any(axis=1)
    assert_array_equal(destructor.valid_outputs(known).ravel(), expected)


@pytest.mark.parametrize("kind", ["nearest", "linear", "cubic", "rough-cubic", "spline", "muir"])
@pytest.mark.parametrize("ends", ["mirror", "zero"])
@pytest.mark.parametrize("shape", [(3, 9), (4, 4), (7, 5), (9, 20)])
def test_interpolation_on_a_map_is_that_along_each_axis(kind, ends, shape):
    random = np.random.default_rng(6)
    places, grid = random.uniform(-5, np.add(shape, 4), (900, 2)), random.normal(size=shape)
    places[::2] = np.rint(2 * places[::2]) / 2
    down, across = (
        Interpolation(along, (size, size), kind=kind, ends=ends) @ np.eye(size)
        for along, size in zip(places.T, shape, strict=True)
    )
    operator, before = Interpolation(places, shape, kind=kind, ends=ends), grid.copy()
    assert_allclose(operator @ grid, np.einsum("ny,nx,yx->n", down, across, grid), atol=1e-11)
    assert_array_equal(grid, before)
    margin = {"nearest": 0.5, "linear": 1, "muir": 4}.get(kind, 2) if ends == "zero" else 0.5
    inside = ((places >= -margin) & (places < np.add(shape, margin - 1))).all(axis=1)
    assert_array_equal(operator.inside, inside)
    if ends == "mirror":
        assert_allclose(operator @ np.ones(shape), inside, atol=0.05)


@pytest.mark.parametrize(
    ("kind", "points"), [("lagrange", 4), ("spline", 4), ("kaiser", 8), ("muir", 8)]
)
def test_the_usual_numbers_of_points(kind, points):
    usual, given = (Interpolation([5.3], 12, kind=kind, points=n).dense() for n in (None, points))
    assert_array_equal(usual, given)


def test_patches_are_evenly_spread_and_weighted_by_tents():
    random = np.random.default_rng(7)
    for _ in range(100):
        size, count = int(random.integers(5, 30)), int(random.integers(1, 7))
        width, (before, after) = int(random.integers(5, size + 1)), random.integers(3, size=2)
        round_down, overlap = bool(random.integers(2)), random.choice([0, 0.25, 0.5, 0.9])
        margins, live = [(before, after)], width - before - after
        patches = Patches(size, width, count, margins=margins, round_down=round_down)
        exact = [Fraction((size - width) * k, max(count - 1, 1)) for k in range(count)]
        starts = [math.floor(at if round_down else at + Fraction(1, 2)) for at in exact]
        assert list(patches) == [(slice(start, start + width),) for start in starts]
        tent = np.interp(np.arange(width) + 0.5 - before, [0, live / 2, live], [0, 1, 0])
        assert_allclose(patches.tent(), tent, atol=1e-14)
        total = sum(np.pad(tent, (start, size - width - start)) for start in starts)
        assert_allclose(patches.wall() * total, total > 0)
        stride = max(int(live * (1 - overlap)), 1)
        fewest = next(n for n in itertools.count(1) if (n - 1) * stride >= size - width)
        assert len(Patches(size, width, overlap=overlap, margins=margins)) == fewest
    assert_allclose(Patches(9, 4).tent(), [0.25, 0.75, 0.75, 0.25])


def test_patches_may_have_their_own_operators_and_weights():
    gains = [Diagonal([1.0, 1, 1]), Diagonal([5.0, 5, 5])]
    assert_allclose(patchwise(gains, Patches(4, 3, 2), [1, 3, 1]) @ np.ones(4), [1, 2, 4, 5])


@pytest.mark.parametrize("length", [1, 2, 5])
def test_the_running_box_is_right_before_any_mending(length):
    box = box_smoothing((2, 4), length=length)
    expected = np.kron(np.eye(2), linalg.convolution_matrix(np.ones(length) / length, 4))
    assert_allclose(box.dense(), expected, atol=1e-15)
    assert_allclose(box._running.dense(), expected, atol=1e-15)


def test_a_varying_filter_has_just_enough_nodes_and_reaches_the_outer_traces():
    assert [time_nodes(samples) for samples in (1, 16, 17, 32, 33)] == [2, 2, 3, 3, 4]
    offsets = [(-1, 0), (2, 3)]
    assert Footprint((5, 20), [(2,), (3,)], offsets).filter_shape == (2, 3, 2)
    for traces in ([(1,), (3,)], [(2,), (4,)]):
        with pytest.raises(ValueError, match="reaches past"):
            Footprint((5, 20), traces, offsets)


@pytest.mark.parametrize(("dtype", "limit"), [(np.float32, 3e-4), (np.float64, 1.5e-8)])
@pytest.mark.parametrize("gain", [1e-9, 1, 1e9])
def test_the_dot_test_measures_a_relative_error(dtype, limit, gain):
    class Wrong(Operator):
        def forward(self, model, out):
            out[:] = gain * model

        def adjoint(self, data, out):
            out[:] = gain * (1 + error) * data

    error = 0.7 * limit
    assert dot_test(Wrong(1, 1), dtype=dtype) == pytest.approx(error, rel=0.01)
    error = 1.4 * limit
    with pytest.raises(AssertionError, match="fails"):
        dot_test(Wrong(1, 1), dtype=dtype)


def test_the_dot_test_sees_a_missing_conjugate():
    class Unconjugated(Matrix):
        def adjoint(self, data, out):
            out[:] = self.matrix.T @ data

    with pytest.raises(AssertionError, match="fails"):
        dot_test(Unconjugated([[1j, 2]]))
