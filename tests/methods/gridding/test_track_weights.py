"""Readings along tracks: how much each counts, and what its own track says of it."""

import numpy as np

from helicoid.methods import grid, grid_file

ALONG, LINE = np.tile(np.arange(0, 30, 0.25), 11), np.repeat(np.arange(0, 31, 3.0), 120)
GIVEN = {"spacing": 1, "tension": 0.5, "epsilon": 0.5}


def depth(x, y):
    return np.sin(x / 6) * np.cos(y / 8) + np.random.default_rng(0).normal(0, 0.01, len(x))


def test_a_ship_at_anchor_counts_once():
    moving = np.c_[ALONG, LINE, depth(ALONG, LINE)]
    once, anchored = (np.r_[moving, np.tile([14, 13, 1.0], (n, 1))] for n in (1, 200))

    def change(**options):
        maps = [grid(*rows.T, **GIVEN, robust=False, **options).map for rows in (once, anchored)]
        return np.abs(maps[0].values - maps[1].values).max()

    assert change(tracks=True) < 1e-3 < 0.1 < change()


def test_a_track_vouches_for_its_readings_but_not_for_a_spike():
    across = np.arange(0.1, 60, 1.0)  # a sparse track, 5 deeper than the lines that it leaves
    x, y = np.r_[ALONG, 15.1 + 0 * across], np.r_[LINE, across]
    values = depth(x, y) + 5 * (np.arange(len(x)) >= len(ALONG))
    values[500:502] += 5
    assert grid(x, y, values, **GIVEN).set_aside[len(ALONG) :].any()
    assert np.flatnonzero(grid(x, y, values, **GIVEN, tracks=True).set_aside).tolist() == [500, 501]


def test_tracks_are_found_and_the_printed_settings_repeat_the_map(tmp_path):
    np.save(tmp_path / "p.npy", rows := np.c_[ALONG, LINE, depth(ALONG, LINE)])
    done = grid_file(tmp_path / "p.npy", tmp_path / "m.npy", spacing=1)
    assert any("--tracks" in line for line in done.notes)
    first = done.gridded
    given = {key: getattr(first.settings, key) for key in ("tension", "epsilon", "anisotropy")}
    given |= {"azimuth": first.settings.azimuth, "least_squares": first.least_squares}
    again = grid(*rows.T, spacing=1, **given, robust=first.robust, tracks=True)
    np.testing.assert_array_equal(again.map.values, first.map.values)
    assert not grid(*np.random.default_rng(0).permutation(rows).T, spacing=1).tracks
