"""Ordinary files: how `fill` and `info` read them, and what headers come out."""

import numpy as np
import pytest
import segyio
from numpy.testing import assert_array_equal

from helicoid.io import read
from trace_bytes import Traces, decibels, pulses, put

SHOT, CHANNEL = np.indices((5, 14)).reshape(2, -1)
OFFSET = 150 + 12.5 * CHANNEL
RECORDS = pulses(0.08 + 0.002 * SHOT + OFFSET / 2500)
SPREAD = {9: 31 + SHOT, 13: 1 + CHANNEL, 37: np.rint(OFFSET), 71: -10, 73: 10_000 + 250 * SHOT}
SPREAD |= {81: SPREAD[73] + 10 * OFFSET, 21: 100 + 4 * SHOT + CHANNEL}
LAYOUTS = {
    "shot records": SPREAD,
    "midpoint gathers": {21: 500 + 2 * SHOT, 37: np.rint(OFFSET)},
    "midpoint gathers, cdp": {21: 500 + SHOT, 37: 150 + 50 * CHANNEL + 25 * (SHOT % 2)},
    "a volume": {189: 20 - SHOT, 193: 7 + 3 * CHANNEL, 181: 40 * SHOT, 185: 900 + 25 * CHANNEL},
    "gathers": {13: 1 + CHANNEL},
}
LINE = pulses(0.1 + 0.003 * np.arange(36))
FILL = "fill a.sgy -o b.sgy --method pwd"


def some(words, kept):
    return {at: np.broadcast_to(values, kept.shape)[kept] for at, values in words.items()}


@pytest.mark.parametrize("name", LAYOUTS)
def test_absent_traces_return_among_their_true_neighbours(helicoid, name):
    kept, words = ~np.isin(np.arange(70), [5, 28, 33, 34, 55]), LAYOUTS[name]
    put("a.sgy", RECORDS[kept], some(words, kept))
    assert f"Geometry: {name}" in helicoid(FILL)
    out = Traces("b.sgy")
    assert out.holds(Traces("a.sgy"))
    assert decibels(RECORDS[~kept], out.data[~kept]) > 25
    assert len(set(out[1])) == 70
    for byte, values in words.items():
        slack = 25 if name == "midpoint gathers, cdp" and byte == 37 else 1 if byte == 37 else 0
        assert np.abs(out[byte] - values).max() <= slack


@pytest.mark.parametrize("name", ["shot records", "a volume"])
def test_blank_headers_are_placed_by_order_even_at_corners(helicoid, name):
    dead, words = np.isin(np.arange(70), [0, 13, 14, 40, 69]), LAYOUTS[name]
    blank = {at: np.where(dead, 0, values) for at, values in (words | {29: 1, 117: 4000}).items()}
    put("a.sgy", RECORDS * ~dead[:, None], blank)
    assert "5 dead, 5 of them blank" in helicoid(FILL)
    out = Traces("b.sgy")
    assert decibels(RECORDS[dead], out.data[dead]) > 20
    assert_array_equal(out[1], np.arange(70) + 1)
    for byte, values in words.items():
        assert np.abs(out[byte] - values).max() <= (1 if byte == 37 else 0)


def test_a_line_with_absent_repeated_and_blank_traces(helicoid):
    order = np.r_[0:9, 8, 12:36]
    dead = order == 35
    put("a.sgy", LINE[order] * ~dead[:, None], {21: np.where(dead, 0, 200 + order)})
    said = helicoid(FILL)
    assert "cdp 200 to 235 by 1" in said
    assert "3 absent" in said
    assert "1 repeated" in said
    out, wanted = Traces("b.sgy"), np.r_[0:9, 8:36]
    assert_array_equal(out[21], 200 + wanted)
    assert decibels(LINE[wanted], out.data) > 30


def test_auxiliary_traces_keep_their_place_in_each_record(helicoid):
    kinds = np.select([CHANNEL == 0, CHANNEL == 13, (SHOT == 2) & (CHANNEL == 1)], [6, 9, 2], 1)
    data = np.where(kinds[:, None] == 6, 500, RECORDS * (kinds[:, None] == 1))
    put("a.sgy", data, SPREAD | {29: kinds})
    assert "10 auxiliary" in helicoid(FILL)
    out = Traces("b.sgy")
    assert_array_equal(out.rows[kinds != 2], Traces("a.sgy").rows[kinds != 2])
    assert decibels(RECORDS[kinds == 2], out.data[kinds == 2]) > 25


@pytest.mark.parametrize(("skip", "shots"), [(0, 4), (1, 5)])
def test_a_gap_in_shot_numbers_is_a_shot_only_if_the_source_skips_too(helicoid, skip, shots):
    kept = SHOT != 2
    sources = 1000 + 25 * (SHOT if skip else SHOT - (SHOT > 2))
    put("a.sgy", RECORDS[kept], some({9: 1 + SHOT, 13: 1 + CHANNEL, 73: sources}, kept))
    helicoid(FILL)
    assert len(Traces("b.sgy").rows) == 14 * shots


def test_uneven_gathers_gain_no_trace_and_the_flags_are_named(helicoid):
    kept = (CHANNEL < 9) | (SHOT % 2 == 0)
    offsets = np.rint(OFFSET * 9 + np.random.default_rng(0).uniform(-40, 40, 70))
    put("a.sgy", RECORDS[kept], some({21: 1 + SHOT, 37: offsets}, kept))
    said = helicoid(FILL)
    assert "--keys cdp offset" in said
    assert "Nothing is missing" in said
    assert_array_equal(Traces("b.sgy").rows, Traces("a.sgy").rows)


def test_a_second_reading_is_named(helicoid):
    put("a.sgy", RECORDS, SPREAD)
    said = helicoid("info a.sgy")
    assert "--keys shot channel" in said
    assert "--keys cdp offset" in said
    assert "Sorted by shot, then channel" in said
    assert "SEG-Y revision 1, big-endian, 4-byte IEEE floats" in said
    assert "1000 to 1100" in said  # the sources, with their scalar


@pytest.mark.parametrize("milliseconds", [12, 6])
def test_varying_delays_are_aligned_and_each_trace_keeps_its_own(helicoid, milliseconds):
    delays, dead = milliseconds * (np.arange(36) % 3), np.isin(np.arange(36), [7, 20, 21])
    truth = pulses(0.1 + 0.003 * np.arange(36) - delays / 1000)
    put("a.sgy", truth * ~dead[:, None], {21: 1 + np.arange(36), 109: delays})
    assert "aligned by their delays" in helicoid(FILL)
    out = Traces("b.sgy")
    assert_array_equal(out.rows[~dead], Traces("a.sgy").rows[~dead])
    assert decibels(truth[dead], out.data[dead]) > 30
    assert decibels(LINE[~dead], read("a.sgy").values[~dead, :100]) > 40


def test_restored_traces_are_muted_above_and_below(helicoid):
    times, trace = np.arange(100), np.arange(36)[:, None]
    noisy = LINE + np.float32(np.random.default_rng(0).normal(0, 0.1, LINE.shape))
    put("a.sgy", noisy * (times > trace) * (times < 90) * (trace % 4 != 2))
    helicoid("fill a.sgy -o b.sgy --method pef --patch 20 50")
    restored = Traces("b.sgy").data[2::4]
    assert_array_equal(restored != 0, (times >= trace[2::4]) & (times < 90))


def test_densified_gathers_keep_their_headers(helicoid):
    put("a.sgy", RECORDS, {189: 3, 193: 1 + SHOT, 37: 150 + 25 * CHANNEL})
    helicoid(f"{FILL} --densify 1 2")
    out = Traces("b.sgy")
    assert out.holds(Traces("a.sgy"))
    assert np.abs(out[37].reshape(5, 27) - (150 + 12.5 * np.arange(27))).max() <= 0.5
    with segyio.open("b.sgy") as file:
        assert len(file.offsets) == 27


def test_components_are_not_mixed(helicoid):
    put("a.sgy", LINE, {29: 12 + np.arange(36) % 3})
    assert "components 12, 13, 14" in helicoid(FILL, fails=True)
