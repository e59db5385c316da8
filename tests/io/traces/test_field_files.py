"""Files whose headers are wrong or left over, cables, and pipes."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import segyio
from numpy.testing import assert_allclose, assert_array_equal

from helicoid.io import Axis, Field, read, write
from trace_bytes import Traces, decibels, pulses, put

TRACE = np.arange(36)
LINE = pulses(0.1 + 0.003 * TRACE)
KEPT = ~np.isin(TRACE, [9, 10, 22])
NOISE = np.float32(np.random.default_rng(0).normal(size=LINE.shape))
FILL = "fill a.sgy -o b.sgy --method pwd --waves 1"


def some(words, kept=KEPT):
    return {at: np.broadcast_to(values, kept.shape)[kept] for at, values in words.items()}


@pytest.mark.parametrize("data", [NOISE, 3e4 * NOISE, np.rint(900 * NOISE), 1e-6 * LINE])
def test_ieee_samples_labelled_ibm(helicoid, data):
    put("a.sgy", data, binary={3225: ("H", 1)})
    assert "--sample-format ibm overrides" in helicoid("convert a.sgy -o b.sgy")
    with segyio.open("b.sgy", ignore_geometry=True) as file:
        assert_array_equal(file.trace.raw[:], data)
    assert not helicoid("convert a.sgy -o b.npy --sample-format ibm")
    assert not np.array_equal(np.load("b.npy"), data)


@pytest.mark.parametrize("scale", [1e-3, 0.3, 1, 5, 900])
def test_ibm_samples_are_known_by_either_label(helicoid, scale):
    segyio.tools.from_array2D("a.sgy", scale * NOISE)
    assert not helicoid("convert a.sgy -o a.npy")
    content = Path("a.sgy").read_bytes()
    Path("a.sgy").write_bytes(content[:3225] + b"\5" + content[3226:])
    assert "look like 4-byte IBM" in helicoid("convert a.sgy -o b.npy")
    assert_allclose(np.load("b.npy"), scale * NOISE, rtol=1e-6)


def test_integers_labelled_as_floats_or_not_at_all(helicoid):
    counts = np.int32(5000 * NOISE)
    put("a.sgy", counts, binary={3225: ("H", 1)})
    assert_array_equal(read("a.sgy").values, counts)
    put("a.sgy", np.int16(counts), binary={3225: ("H", 0)})
    assert "--sample-format" in helicoid("convert a.sgy -o b.npy", fails=True)
    helicoid("convert a.sgy -o b.npy --sample-format int16")
    assert_array_equal(np.load("b.npy"), counts)


# With 260 samples, a trace would be as long as two true ones.
@pytest.mark.parametrize(("binary", "own"), [(260, 100), (20, 100), (999, 100), (260, 260)])
def test_a_stale_count_of_samples(helicoid, binary, own):
    put("a.sgy", LINE, {115: own}, {3221: ("H", binary)})
    assert f"claims {binary} samples" in helicoid("convert a.sgy -o b.sgy")
    assert_array_equal(Traces("b.sgy").data, LINE)


def test_counts_in_the_traces_may_be_the_stale_ones_or_absent(helicoid):
    put("a.sgy", LINE, {115: 260})
    assert_array_equal(read("a.sgy").values, LINE)
    put("a.sgy", LINE, {115: 100 * (1 - TRACE % 2), 117: 4000 * (1 - TRACE % 2)})
    assert_array_equal(read("a.sgy").values, LINE)
    put("a.sgy", LINE, {115: 0, 117: 0}, {3221: ("H", 77)})
    assert "--sample-count" in helicoid("convert a.sgy -o b.npy", fails=True)
    helicoid("convert a.sgy -o b.npy --sample-count 100")
    assert_array_equal(np.load("b.npy"), LINE)
    put("a.su", LINE, {115: 77})
    assert "--sample-count 100" in helicoid("convert a.su -o b.su", fails=True)
    helicoid("convert a.su -o b.su --sample-count 100")
    assert_array_equal(Traces("b.su").data, LINE)


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
@pytest.mark.parametrize("padding", [b"\x1a", bytes(333), bytes(5000), b"@" * 1280, b"junk" * 50])
def test_padding_is_dropped_but_a_cut_trace_is_refused(helicoid, name, padding):
    put(name, LINE)
    whole = Path(name).read_bytes()
    Path(name).write_bytes(whole + padding)
    assert "taken for padding" in helicoid(f"convert {name} -o b{name}")
    assert Path(f"b{name}").read_bytes() == whole
    for cut in (4, 420, 600):  # in the zeros that end a trace, and in its header
        Path(name).write_bytes(whole[:-cut])
        assert "cut short" in helicoid(f"convert {name} -o b.npy", fails=True)


def test_integer_traces_have_their_own_weights(helicoid):
    powers = np.where(KEPT, 10 + 2 * (TRACE % 3), 0)
    counts = np.rint(LINE * KEPT[:, None] * 2.0 ** powers[:, None])
    put("a.sgy", counts.astype("i4"), {21: 1 + TRACE, 169: powers}, {3225: ("H", 2)})
    assert_allclose(read("a.sgy").values[KEPT], LINE[KEPT], atol=1e-3)
    helicoid(FILL)
    out = Traces("b.sgy")
    assert_array_equal(out.rows[KEPT], Traces("a.sgy").rows[KEPT])
    assert decibels(LINE[~KEPT], (out.data.view(">i4") / 2.0 ** out[169][:, None])[~KEPT]) > 30


@pytest.mark.parametrize(
    ("unit", "size"), [("us", 1e-6), ("µs", 1e-6), ("ns", 1e-9), ("msec", 1e-3)]
)
@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
def test_intervals_in_other_units(helicoid, name, unit, size):
    write(name, Field(LINE, [Axis(), Axis(0, 0.8, "Time", unit)]))
    if name == "a.sgy":  # without the text, which has the axes as they were given
        Path(name).write_bytes(b"@" * 3200 + Path(name).read_bytes()[3200:])
    assert read(name).axes[-1].step == pytest.approx(0.8 * size, rel=1e-6, abs=0)


def test_line_numbers_stored_as_floats(helicoid):
    inline, crossline = np.float32(np.indices((4, 9)).reshape(2, -1) + np.c_[[6, 28]])
    put("a.sgy", LINE[KEPT], some({189: inline, 193: crossline}))
    assert "iline 6 to 9 by 1; xline 28 to 36 by 1" in helicoid(FILL)
    assert_array_equal(np.int32(Traces("b.sgy")[193]).view("f4"), crossline)
    helicoid("convert b.sgy -o b.su")
    assert read("b.su").shape == (4, 9, 100)
    put("a.sgy", LINE, {189: inline + 0.5, 193: crossline + 0.5})
    assert "Nothing is missing" in helicoid(FILL)


def test_trace_codes(helicoid):
    put("a.sgy", LINE * KEPT[:, None], {21: 1 + TRACE, 29: np.where(KEPT, 7, 2)})
    assert "--trace-codes overrides" in helicoid(FILL)
    assert decibels(LINE, Traces("b.sgy").data) > 40
    assert set(Traces("b.sgy")[29]) == {7}
    assert "it has 2, 7" in helicoid(f"{FILL} --trace-codes 1", fails=True)
    put("a.sgy", np.where(KEPT[:, None], LINE, NOISE), {21: 1 + TRACE, 29: np.where(KEPT, 1, 3)})
    helicoid(FILL)
    assert decibels(LINE, Traces("b.sgy").data) > 40
    assert "Nothing is missing" in helicoid(f"{FILL} --trace-codes 1 3")
    helicoid("convert a.sgy -o b.sgy")
    assert Path("b.sgy").read_bytes() == Path("a.sgy").read_bytes()


@pytest.mark.parametrize(
    "left_over",
    [
        {37: 25 * np.random.default_rng(1).permutation(36)},
        {37: 50 + 25 * (TRACE % 4), 9: 1 + TRACE // 4, 13: 1 + TRACE % 4},
        {37: np.maximum(300 - 50 * TRACE, 100)},
    ],
)
def test_a_stack_with_blank_coordinates_and_headers_left_from_its_gathers(helicoid, left_over):
    placed, east, height = ~np.isin(TRACE, [0, 8, 30]), 7000 + 25 * TRACE, 500 - 3 * TRACE
    words = {21: 50 + TRACE, 181: east * placed, 185: 9000 * placed, 41: height}
    put("a.sgy", LINE[KEPT], some(words | left_over))
    assert "a line, cdp 50 to 85" in helicoid(FILL)
    out = Traces("b.sgy")
    assert out.holds(Traces("a.sgy"))
    assert_array_equal([out[181], out[41]], [east * placed, height])
    assert decibels(LINE, out.data) > 40


def spread(
    lengths=(14, 14, 14), *, snake=False, stagger=0, angle=0.0, skip=0, shots=1, restart=False
):
    """The traces and the headers of shots into parallel cables."""
    rows = [
        (shot, cable, count - 1 - at if snake and cable % 2 else at, at)
        for shot in range(shots)
        for cable, count in enumerate(lengths)
        for at in range(count)
    ]
    shot, cable, group, at = np.array(rows).T
    channel = 1 + at + (0 if restart else np.cumsum([0, *lengths])[cable] + skip * cable)
    offset = 100 + 25 * (group + stagger * cable) + 1j * (50 * cable - 40)
    source = 4000 + 6000j + 25 * shot
    receiver = source + offset * np.exp(1j * angle)
    words = {9: 1 + shot, 13: channel, 37: np.rint(abs(offset)), 73: source.real, 77: source.imag}
    words |= {81: np.rint(receiver.real), 85: np.rint(receiver.imag)}
    return pulses(0.08 + abs(offset) / 3000), words


SPREADS = {
    "plain": ({}, [13, 14, 27]),
    "turned": ({"angle": 2.2}, [13, 28]),
    "back and forth": ({"snake": True}, [13, 28]),
    "uneven": ({"lengths": (16, 11, 14)}, [15, 27]),
    "staggered": ({"stagger": 2}, [13, 28]),
    "numbered by hundreds": ({"skip": 86}, [14, 27]),
    "numbered by fifties": ({"skip": 36}, [13, 14]),
    "several shots": ({"shots": 3}, [13, 55, 56, 111]),
    "channels that start over": ({"shots": 3, "restart": True}, [55, 56, 69]),
}


@pytest.mark.parametrize("name", SPREADS)
def test_absent_channels_return_at_the_ends_of_their_cables(helicoid, name):
    settings, absent = SPREADS[name]
    traces, words = spread(**settings)
    kept = ~np.isin(np.arange(len(traces)), absent)
    put("a.sgy", traces[kept], some(words, kept))
    assert "3 cables" in helicoid(f"{FILL} --mark 233")
    out = Traces("b.sgy")
    assert_array_equal([out[9], out[13], out[233]], [words[9], words[13], ~kept])
    assert_allclose([out[81], out[85]], [words[81], words[85]], atol=2)
    assert_array_equal(out.data[kept], traces[kept])
    assert decibels(traces[~kept], out.data[~kept]) > 8  # most are extrapolated


def test_cables_show_in_offsets_and_lines_of_a_stack_in_midpoints(helicoid):
    traces, words = spread()
    put("a.sgy", traces, {at: words[at] for at in (9, 13, 37)})
    assert "3 cables of up to 14" in helicoid("info a.sgy")
    put("a.sgy", traces, {21: words[13], 181: words[81], 185: words[85]})
    assert "3 lines of up to 14" in helicoid("info a.sgy")


@pytest.mark.parametrize(
    ("east", "north"),
    [
        (25 * TRACE + 200 * (TRACE > 17), 0),
        (25 * TRACE, 90 * (TRACE == 12)),
        (300 * np.sin(TRACE / 12), 300 * np.cos(TRACE / 12)),
    ],
)
def test_a_gap_a_stray_receiver_or_a_bend_makes_no_cable(helicoid, east, north):
    put("a.sgy", LINE, {9: 1, 13: 1 + TRACE, 81: 900 + east, 85: 900 + north})
    assert "cable" not in helicoid("info a.sgy")


def test_the_words_that_are_su_s_own(helicoid):
    own = {181: np.float32(0.004), 189: np.float32(12.5), 193: np.float32(-40), 205: 33}
    put("a.su", LINE[KEPT], some(own | {21: 1 + TRACE}))
    helicoid("fill a.su -o b.su --method pwd --waves 1 --densify 2")
    assert set(Traces("b.su")[205]) == {71}
    assert read("b.su").axes[0] == Axis(-40, 6.25)
    helicoid("convert b.su -o c.sgy")
    assert not any(Traces("c.sgy")[byte].any() for byte in own)
    helicoid("convert b.su -o c.rsf")
    helicoid("convert c.rsf -o c.su")
    assert read("c.su").axes[0] == Axis(-40, 6.25)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("a.sgy -o b.sgy --mark 21", "in use"),
        ("a.sgy -o b.sgy --mark 237", "in use"),
        ("a.sgy -o b.sgy --mark 234", "first byte"),
        ("a.sgy -o b.npy --mark 233", "needs trace headers"),
        ("a.sgy -o b.sgy --sample-count 0", "1 or more"),
        ("a.sgy -o b.sgy --sample-count 999999999", "no whole number"),
        ("a.sgy -o b.sgy --level 2", "from 0 to 1"),
        ("a.npy -o b.npy --sample-count 5", "is for SEG-Y and SU"),
    ],
)
def test_mistakes_are_named(helicoid, flags, cause):
    put("a.sgy", LINE, {237: TRACE})
    np.save("a.npy", LINE)
    assert cause in helicoid(f"fill {flags}", fails=True)


def test_su_passes_through_a_pipe(helicoid):
    put("a.su", LINE[KEPT], some({21: 1 + TRACE}))
    helicoid("fill a.su -o b.su --method laplacian")
    command = [sys.executable, "-m", "helicoid", "fill", "--method", "laplacian"]
    content = Path("a.su").read_bytes()
    done = subprocess.run(command, input=content, capture_output=True, check=True)
    assert done.stdout == Path("b.su").read_bytes()
    done = subprocess.run([*command, "-", "-o", "-"], input=content[:-9], capture_output=True)
    assert (done.returncode, done.stdout) == (1, b"")
    assert b"standard input is cut short" in done.stderr


@pytest.mark.skipif(os.name == "nt", reason="it has no named pipes in folders")
def test_su_comes_from_a_named_pipe(helicoid):
    put("a.su", LINE)
    os.mkfifo("pipe")
    content = Path("a.su").read_bytes()
    threading.Thread(target=Path("pipe").write_bytes, args=[content], daemon=True).start()
    helicoid("convert pipe -o b.npy")
    assert_array_equal(np.load("b.npy"), LINE)
