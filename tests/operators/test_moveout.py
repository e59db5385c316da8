import numpy as np
import pytest
from scipy import signal

from helicoid.io import load
from helicoid.operators.moveout import (
    diffraction,
    moveout_spray,
    normal_moveout,
    velocity_transform,
)
from helicoid.operators.recursive import box_smoothing, low_cut
from helicoid.operators.spraying import Spray
from helicoid.operators.warping import Warp

OFFSETS, TIMES = np.linspace(-0.3, 0.9, 7), 0.2 + 0.01 * np.arange(100)
NOISE = np.random.default_rng(0).standard_normal((7, 100))


def test_warp_is_interpolation_trace_by_trace():
    places = np.random.default_rng(1).uniform(0, 99, NOISE.shape)
    wanted = [np.interp(p, np.arange(100), trace) for p, trace in zip(places, NOISE, strict=True)]
    np.testing.assert_allclose(Warp(places) @ NOISE, wanted, atol=1e-12)
    assert not (Warp([np.nan, -1, 3]) @ np.ones(3)).any()


def test_moveout_reads_each_trace_on_the_hyperbola_and_mutes():
    velocity = 1 + TIMES
    arrival = np.hypot(TIMES, OFFSETS[:, None] / velocity)
    read = normal_moveout(OFFSETS, TIMES, velocity, stretch=1.3) @ np.tile(TIMES, (7, 1))
    wanted, recorded = np.where(arrival <= 1.3 * TIMES, arrival, 0), arrival < TIMES[-1]
    np.testing.assert_allclose(read[recorded], wanted[recorded])


def test_spray_reads_the_trace_at_zero_offset_time():
    square = TIMES**2 - (OFFSETS[:, None] / 2) ** 2
    gather, live = moveout_spray(OFFSETS, TIMES, 2) @ TIMES, square > TIMES[0] ** 2
    np.testing.assert_allclose(gather[live] ** 2, square[live])
    assert not gather[square < 0].any()


@pytest.mark.parametrize(
    ("operator", "delays"),
    [
        (velocity_transform(OFFSETS, TIMES, [1, 2, 3]), OFFSETS / 2),
        (diffraction(OFFSETS, [0, 0.4, 0.8], TIMES, 1.5), (OFFSETS - 0.4) / 1.5),
    ],
)
def test_a_point_spreads_to_its_hyperbola(operator, delays):
    point = np.zeros((3, 100))
    point[1, 30] = 1
    data = operator @ point
    np.testing.assert_allclose(data.sum(axis=1), 1)
    np.testing.assert_allclose(data @ TIMES, np.hypot(TIMES[30], delays))
    assert (operator.H @ data).argmax() == point.argmax()


@pytest.mark.parametrize("axis", [0, 1])
def test_recursive_filters_agree_with_scipy(axis):
    cut = signal.lfilter([1, -1], [1, -0.9], NOISE, axis)
    np.testing.assert_allclose(low_cut(NOISE.shape, axis, leak=0.9) @ NOISE, cut, atol=1e-12)
    box = np.apply_along_axis(np.convolve, axis, NOISE, np.ones(5) / 5)
    np.testing.assert_allclose(box_smoothing(NOISE.shape, axis, length=5) @ NOISE, box, atol=1e-12)


def test_spray_broadcasts_and_its_adjoint_sums():
    spray = Spray((7, 1), (2, 7, 100))
    np.testing.assert_array_equal(spray @ NOISE[:, :1], np.tile(NOISE[:, :1], (2, 1, 100)))
    np.testing.assert_allclose((spray.H @ np.stack([NOISE, NOISE]))[:, 0], 2 * NOISE.sum(axis=1))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Spray(3, (3, 4)), "cannot spray"),
        (lambda: box_smoothing(4, length=0), "length"),
        (lambda: normal_moveout(OFFSETS, TIMES, 0), "above zero"),
        (lambda: normal_moveout(OFFSETS, TIMES, [1, 2]), "do not fit"),
        (lambda: normal_moveout(OFFSETS, TIMES - 1, 1), "from zero"),
        (lambda: normal_moveout(OFFSETS, TIMES**2, 1), "evenly"),
        (lambda: diffraction([np.nan], [0], TIMES, 1), "finite"),
    ],
)
def test_bad_arguments(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_programs(helicoid):
    helicoid("mesh --shape 21 100 --step 2 1 -o zeros.h5")
    helicoid("event zeros.h5 --time 'hypot(50, x)' -o gather.h5")
    helicoid("moveout gather.h5 --velocity 1 -o flat.h5")
    assert (load("flat.h5").values.argmax(axis=1) == 50).all()
    helicoid("stack gather.h5 --velocity 1 --iterations 5 -o trace.h5")
    helicoid("stack zeros.h5 --velocity 1 --model trace.h5 -o again.h5")
    assert float(helicoid("measure 'correlation(a, b)' gather.h5 again.h5")) > 0.95
    helicoid("diffract gather.h5 --velocity 1 --adjoint -o image.h5")
    assert load("image.h5").values.argmax() == 50
    helicoid("low-cut gather.h5 --leak 1 -o same.h5")
    np.testing.assert_allclose(load("same.h5").values, load("gather.h5").values, atol=1e-6)
    assert "either" in helicoid("moveout gather.h5 -o x.h5", fails=True)
    assert "two axes" in helicoid("diffract trace.h5 --velocity 1 -o x.h5", fails=True)
    assert "need --iter" in helicoid("stack gather.h5 --velocity 1 --snapshots -o x.h5", fails=True)
