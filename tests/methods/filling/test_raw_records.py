"""Bad traces, uneven gains and wide gaps, where the truth is known."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from helicoid.methods import fill
from helicoid.methods.basic.traces import fill_linear
from helicoid.methods.filling import screening
from helicoid.methods.filling.gaps import gap_extents, gap_kinds
from helicoid.methods.filling.level import krige_level
from helicoid.synthetics import plane_wave
from trace_bytes import Traces, decibels, pulses, put

TRACE = np.arange(48)
CLEAN = np.float32(plane_wave((48, 128), [0.8], 0.1, 1) + plane_wave((48, 128), [-0.4], 0.08, 2))
DEAD = np.isin(TRACE, [7, 19, 20, 33])
PEAK, HISS = np.abs(CLEAN).max(), np.float32(np.random.default_rng(0).normal(size=CLEAN.shape))
# The samples that are spoiled, what they become, and what the fault is called.
FAULTS = {
    "a spike": (np.s_[21, 50], 300 * PEAK, "spikes"),
    "a small spike": (np.s_[21, 50:52], -9 * PEAK, "spikes"),
    "a noisy channel": (np.s_[18], 40 * HISS[0], "noise"),
    "noise of usual strength": (np.s_[18], CLEAN.std() * HISS[0], "noise"),
    "a run of noisy channels": (np.s_[38:48], 90 * HISS[:10], "noise"),
    "hum": (np.s_[34], 30 * PEAK * np.sin(1.5 * np.arange(128)), "noise"),
    "a failed channel": (np.s_[21], 0.01 * CLEAN[21], "almost no signal"),
    "a null trace": (np.s_[8], -999.25, "null values"),
    "a null tail": (np.s_[22:25, 100:], 1e30, "null values"),
    "a null of no known kind": (np.s_[8], -12345, "null values"),
}


def gappy(data, dead=DEAD):
    return np.where(dead[..., None], np.nan, data).astype(np.float32)


def spoiled(fault):
    where, value, _ = FAULTS[fault]
    data, bad = CLEAN.copy(), np.zeros(CLEAN.shape, bool)
    data[where], bad[where] = value, True
    return gappy(data), bad


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_trace_is_named_kept_and_not_used(fault):
    given, bad = spoiled(fault)
    found = fill(given)
    names = ", ".join(map(str, np.flatnonzero(bad.any(axis=1))))
    assert re.fullmatch(f"Found {FAULTS[fault][2]} in .* from 0: {names}.", found.notes[0])
    assert len(found.notes) == 2
    assert found.values[~DEAD].tobytes() == given[~DEAD].tobytes()
    assert decibels(CLEAN[DEAD], found.values[DEAD]) > 18


@pytest.mark.parametrize("fault", ["a spike", "a noisy channel", "a null tail"])
def test_only_the_bad_samples_are_replaced_on_request(fault):
    given, bad = spoiled(fault)
    values = fill(given, replace_bad=True).values
    good = ~bad & ~DEAD[:, None]
    assert_array_equal(values[good], given[good])
    assert np.sqrt(np.mean((values - CLEAN)[bad] ** 2)) < 0.4 * CLEAN.std()


def test_a_named_method_warns_and_the_printed_flags_repeat_the_balancing(helicoid):
    np.save("a.npy", spoiled("a noisy channel")[0])
    assert "--balance keeps them out" in helicoid("fill a.npy -o plain.npy --method pwd")
    flags = helicoid("fill a.npy -o b.npy").partition(" with ")[2].splitlines()[0]
    helicoid(f"fill a.npy -o c.npy {flags}")
    assert_array_equal(np.load("b.npy"), np.load("c.npy"))
    assert decibels(CLEAN[DEAD], np.load("plain.npy")[DEAD]) < 10


def test_bad_traces_are_replaced_and_marked_where_nothing_is_missing(helicoid):
    data = CLEAN.copy()
    data[18] = 40 * HISS[0]
    put("a.sgy", data, {21: 1 + TRACE})
    said = helicoid("fill a.sgy -o b.sgy --replace-bad --mark 233 --patch 30 80")
    assert "counting from 1 in the file: 19." in said
    assert_array_equal(Traces("b.sgy")[233], TRACE == 18)
    assert decibels(CLEAN[18], Traces("b.sgy").data[18]) > 18


def test_a_bad_trace_among_scattered_ones():
    places = np.sort(np.random.default_rng(1).uniform(0, 30, 60))
    traces = pulses(0.1 + 0.004 * places)
    traces[25] = 50 * HISS[0, :100]
    found = fill(traces, positions=places, spacing=1, origin=0)
    truth = pulses(0.1 + 0.004 * np.arange(len(found.values)))
    assert f"by position: {places[25]:.7g}." in found.notes[0]
    assert decibels(truth[2:-2], found.values[2:-2]) > 25


@pytest.mark.parametrize(
    "gains",
    [
        np.where(TRACE == 21, 200, 1),
        np.where(TRACE > 26, 100, 1),
        1.12**-TRACE,
    ],
)
def test_traces_with_another_gain_are_used_and_not_called_bad(gains):
    truth = CLEAN * gains[:, None]
    found = fill(gappy(truth))
    assert (found.notes, found.choice.settings.balance) == ((), True)
    assert min(map(decibels, truth[DEAD], found.values[DEAD])) > 14


def test_even_traces_and_the_peak_of_a_map_are_left_alone():
    assert not fill(gappy(CLEAN)).choice.settings.balance
    y, x = np.indices((30, 30))
    peak = 1 + 500 * np.exp(-((x - 8) ** 2 + (y - 8) ** 2) / 0.5)
    assert not fill(np.where(np.hypot(x - 20, y - 20) < 3, np.nan, peak)).notes


def test_events_that_cancel_make_no_bad_trace():
    x = 5 * np.arange(100)
    crossing = pulses(0.08 + 4e-4 * x) - pulses(0.3 - 3e-4 * x)
    found = fill(gappy(crossing, x % 35 == 20))
    assert (found.notes, found.choice.settings.balance) == ((), False)


def test_the_tree_and_the_table_find_the_same_neighbours(monkeypatch):
    places = np.random.default_rng(2).random((90, 2))
    among = np.arange(90) % 7 > 0
    table = screening._neighbours(places, among)
    monkeypatch.setattr(screening, "FEW", 0)
    assert_array_equal(screening._neighbours(places, among), table)


def markov(shape, correlation, seed):
    """Unit variance, with this correlation between neighbours along the first axis."""
    values = np.random.default_rng(seed).normal(size=shape)
    for at in range(1, len(values)):
        values[at] = correlation * values[at - 1] + np.sqrt(1 - correlation**2) * values[at]
    return values


def test_level_kriging_comes_near_kriging_with_the_true_covariance():
    full = markov((130, 400), 0.85, 3) + 0.6 * np.random.default_rng(4).normal(size=(130, 400))
    dead = (np.arange(130) % 5 == 2) | (abs(np.arange(130) - 60) < 6)
    covariance = 0.85 ** abs(np.subtract.outer(*[np.arange(130)] * 2)) + 0.36 * np.eye(130)
    best = covariance[dead][:, ~dead] @ np.linalg.solve(covariance[~dead][:, ~dead], full[~dead])
    given = gappy(full, dead)
    ours, line = (decibels(full[dead], each(given)[dead]) for each in (krige_level, fill_linear))
    assert ours > decibels(full[dead], best) - 0.05 > line + 0.5


def test_the_error_is_told_by_the_width_of_the_gap(helicoid):
    full, index = markov((120, 200), 0.9, 5), np.arange(120)
    wide, single = abs(index - 70) < 9, np.isin(index, [5, 12, 19, 26, 33, 99, 106, 113])
    np.save("a.npy", gappy(full, wide | single))
    said = helicoid("fill a.npy -o b.npy")
    told = re.search(r"in traces: (\S+) dB at 1, (\S+) dB at 17\.", said).groups()
    told += re.search(r"\((\S+) dB\)", said).groups()
    true = [decibels(full[at], np.load("b.npy")[at]) for at in (single, wide, single | wide)]
    assert true[0] > true[1] + 5
    assert_allclose(np.array(told, float), true, atol=1.5)


@pytest.mark.parametrize("method", ["auto", "pwd"])
@pytest.mark.parametrize("gap", [np.s_[30:44], np.s_[68:], np.s_[12:66]])
def test_the_error_of_one_gap_even_at_an_edge_or_too_wide_for_a_trial(gap, method):
    full, dead = markov((80, 150), 0.9, 6), np.zeros(80, bool)
    dead[gap] = True
    found = fill(gappy(full, dead), method=method)
    assert abs(found.choice.snr - decibels(full[dead], found.values[dead])) < 2


def test_missing_lines_are_tried_on_lines():
    # Each line is smooth along itself, and tells nothing of the next.
    full = np.moveaxis(markov((20, 21, 64), 0.99, 7), 0, 1)
    dead = np.broadcast_to(np.isin(np.arange(21), [4, 9, 15])[:, None], (21, 20))
    found = fill(gappy(full, dead))
    assert abs(found.choice.snr) < 1.5
    assert decibels(full[dead], found.values[dead]) > -0.5


def test_gaps_are_measured_and_random_ones_need_no_trials_of_their_own():
    live = np.array([0, 0, 1, 1, 0, 0, 0, 1, 1, 1], bool)
    assert gap_extents(live).tolist() == [[4, 4, 6, 4, 3, 3, 3, 4, 1, 2]]
    live = np.random.default_rng(8).random((40, 40)) > 0.4
    assert [kind.box for kind in gap_kinds(live, ~live)] == [()]
