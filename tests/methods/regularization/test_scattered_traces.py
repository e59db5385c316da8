"""Traces at irregular places, from arrays and from files."""

from pathlib import Path

import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from helicoid.io import Axis
from helicoid.methods import fill, fill_file
from helicoid.methods.regularization import fourier
from helicoid.methods.regularization.inverse import _SincReading, read_between
from helicoid.operators import dot_test
from trace_bytes import Traces, decibels, pulses, put


def crossing(x):
    return pulses(0.08 + 4e-4 * x) - pulses(0.3 - 3e-4 * x)


def test_the_kernel_is_dense_algebra():
    random, shape = np.random.default_rng(0), (4, 3)
    known, asked = np.argwhere(np.ones(shape))[::2], np.argwhere(np.ones(shape))
    waves = fourier._Waves(shape, asked, 4)
    data = random.normal(size=(1, len(known), 2, 16)).astype(np.float32)
    found = waves.fit(data, known, asked, np.float32([[0.1, 30]]))[0]
    counts = waves.shapes[1]
    numbers = (np.argwhere(np.ones(counts)) - (counts - 1) / 2) / counts
    covariance = np.exp(2j * np.pi * (asked[:, None] - known) @ numbers.T) @ waves.prior
    weights = covariance @ np.linalg.inv(covariance[::2] + 0.1 * np.eye(len(known)))
    expected = weights @ (data[0, :, 0] + 1j * data[0, :, 1])
    assert_allclose(found[:, 0] + 1j * found[:, 1], expected, atol=1e-3)


def test_sinc_weights_read_a_wave_and_have_an_adjoint():
    places = np.random.default_rng(0).uniform(4, 15, (30, 2))
    y, x = np.indices((20, 20))
    grid = np.float32(np.sin(0.9 * x - 0.5 * y))[..., None]
    truth = np.sin(0.9 * places[:, 1] - 0.5 * places[:, 0])
    assert_allclose(read_between(grid, places)[:, 0], truth, atol=0.03)
    assert dot_test(_SincReading(places, (20, 20, 3)), dtype=np.float32) < 1e-4


@pytest.mark.parametrize("method", ["auto", "fourier", "pwd", "apef"])
def test_true_places_beat_binning(method):
    x = np.r_[0, np.random.default_rng(1).uniform(0, 500, 34), 500]
    truth = crossing(20 * np.arange(26))
    found = fill(crossing(x), positions=x, spacing=20, method=method)
    binned = np.full_like(truth, np.nan)
    binned[np.rint(x / 20).astype(int)] = crossing(x)
    assert found.axes[0] == Axis(0, 20)
    assert decibels(truth, found.values) > decibels(truth, fill(binned).values) + 4
    assert_array_equal(found.values[[0, -1]], truth[[0, -1]])


def test_traces_that_share_a_node_are_averaged():
    x = np.repeat(np.arange(10.0), 2)
    signs = np.float32(np.arange(20) % 2)[:, None] - 0.5
    assert_allclose(fill(crossing(x) + signs, positions=x).values, crossing(x[::2]), atol=1e-6)


def test_patches_and_cores_change_little_and_nothing():
    places = np.random.default_rng(2).uniform(0, 11, (170, 2))
    traces = crossing(10 * places[:, 0] - 6 * places[:, 1])
    results = [fill(traces, positions=places, spacing=1, origin=0, jobs=n) for n in (1, 3)]
    y, x = np.indices((12, 12))
    assert decibels(crossing(10 * y - 6 * x), results[0].values) > 25
    assert results[0].values.tobytes() == results[1].values.tobytes()


def test_a_turned_survey_gets_positions_that_agree(helicoid):
    random = np.random.default_rng(3)
    line, cross = random.integers(0, 5, (2, 420))
    offset = random.uniform(-20, 20, (2, 420)) + 100 * random.integers(-1, 2, (2, 420))

    def middle(line, cross):
        return np.array([4e5 + 20 * cross - 15 * line, 6e6 + 15 * cross + 20 * line])

    def traces(line, cross, offset):
        return pulses(0.1 + 0.003 * line - 0.002 * cross + 4e-5 * offset[0] + 2e-5 * offset[1], 60)

    source, receiver = (np.rint(100 * (middle(line, cross) + way * offset / 2)) for way in (-1, 1))
    points = np.vstack([source, receiver, 100 * middle(line, cross)])
    words = dict(zip((73, 77, 81, 85, 181, 185), points, strict=True))
    words |= {189: 10 + line, 193: 20 + cross, 21: 1 + 5 * line + cross, 71: -100}
    put("a.sgy", traces(line, cross, offset), words | {37: np.rint(np.hypot(*offset))})
    flags = "--spacing 1 1 100 100 --origin 10 20 -100 -100 --method fourier --plot b.png"
    assert "offsetx -100 to 100 by 100" in helicoid(
        f"fill a.sgy -o b.sgy --keys iline xline offsety offsetx {flags}"
    )
    out = Traces("b.sgy")
    line, cross, north, east = np.indices((5, 5, 3, 3)).reshape(4, -1)
    offset = 100 * np.array([east - 1, north - 1])
    source, receiver, centre = (np.array([out[at], out[at + 4]]) / 100 for at in (73, 81, 181))
    assert_allclose(receiver - source, offset, atol=0.02)
    for found in (centre, (source + receiver) / 2):
        assert_allclose(found, middle(line, cross), atol=0.05, rtol=0)
    assert_array_equal(out[37], np.rint(np.hypot(*offset)))
    assert_array_equal([out[189], out[193], out[21]], [10 + line, 20 + cross, 1 + 5 * line + cross])
    assert decibels(traces(line, cross, offset), out.data) > 20
    assert Path("b.png").exists()


def test_a_shot_keeps_its_source_and_recorded_nodes_their_bytes(helicoid):
    offsets = np.array([-200, -170, -120, -95, -50, -10, 35, 60, 100, 130, 165, 200])
    words = {9: 5, 13: 1 + np.arange(12), 37: offsets, 71: -10, 73: 9000, 77: 7000}
    words |= {81: 9000 + 6 * offsets, 85: 7000 + 8 * offsets}
    put("a.su", pulses(0.2 + 1e-4 * offsets), words)
    helicoid("fill a.su -o b.su --keys 37 --spacing 25 --plot b.png")
    out, wanted = Traces("b.su"), np.arange(-200, 201, 25)
    assert_array_equal([out[37], out[81], out[85]], [wanted, 9000 + 6 * wanted, 7000 + 8 * wanted])
    assert (set(out[73]), set(out[77])) == ({9000}, {7000})
    assert_array_equal(out.rows[np.isin(wanted, offsets)], Traces("a.su").rows[offsets % 25 == 0])


def test_a_map_in_arc_seconds_fills_in_patches_and_opens_as_a_cube(tmp_path):
    east, north = np.random.default_rng(4).integers(0, 3960, (2, 250))
    words = {181: 3_600_000 + east, 185: 18_000_000 + north, 71: -100, 89: 2}
    put(tmp_path / "a.sgy", pulses(0.1 + 1e-5 * east + 0.5e-5 * north), words)
    grid = {"keys": ["cdpy", "cdpx"], "spacing": [0.001], "origin": [50, 10]}
    done = fill_file(
        tmp_path / "a.sgy", tmp_path / "b.sgy", **grid, patch=(8, 8, 100), method="pwd"
    )
    assert "cdpx 10 to 10.011 by 0.001 °" in done.notes[0]
    y, x = 360 * np.indices((12, 12))
    with segyio.open(tmp_path / "b.sgy") as file:
        assert_array_equal(file.attributes(181)[:], 3_600_000 + x.ravel())
        assert decibels(pulses(0.1 + 1e-5 * x + 0.5e-5 * y), segyio.tools.cube(file)) > 25


def test_azimuth_runs_clockwise_from_north(helicoid):
    angle = np.radians([0, 37, 85, 140, 170, 230, 280, 315])
    words = {73: 5000, 77: 5000, 81: np.rint(5000 + 900 * np.sin(angle))}
    put(
        "a.sgy",
        pulses(0.2 + 0.004 * np.sin(angle)),
        words | {85: np.rint(5000 + 900 * np.cos(angle))},
    )
    helicoid("fill a.sgy -o b.sgy --keys azimuth --spacing 45 --method fourier")
    out, wanted = Traces("b.sgy"), np.radians(45 * np.arange(8))
    assert_allclose(
        [out[81], out[85]], 5000 + 900 * np.array([np.sin(wanted), np.cos(wanted)]), atol=2
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--keys offset --spacing 1e-9", "give a larger --spacing"),
        ("--keys offset --spacing 10 --origin -1e12", "--origin nearer"),
        ("--keys offset --origin 9999", "no trace lies past"),
        ("--keys offset --spacing 0", "above 0"),
        ("--keys offset --spacing 5 5", "one for each of 1 keys"),
        ("--keys cdp --spacing 0.5", "whole numbers"),
        ("--keys cdpx", "has no cdpx"),
        ("--keys depth", "no key depth"),
        ("--keys offset 37", "twice"),
        ("--keys offset --densify 2", "smaller --spacing"),
        ("--spacing 5", "need --keys"),
        ("--densify 5000000", "GB, with 5,000,000 traces for each"),
        ("--jobs 0", "--jobs"),
    ],
)
def test_mistakes_are_named(helicoid, flags, cause):
    put("a.sgy", crossing(np.arange(9)), {37: 100 + np.arange(9) ** 2 * 5, 21: 1 + np.arange(9)})
    assert cause in helicoid(f"fill a.sgy -o b.sgy {flags}", fails=True)
