"""What `grid` keeps and what it sets aside, and axes of unlike units."""

import numpy as np
import pytest

from helicoid.kernels.threads import limited_to
from helicoid.methods import grid, sample
from helicoid.methods.gridding import trials
from helicoid.methods.gridding.screening import screen

X, Y = (each.ravel() for each in np.meshgrid(np.arange(31.0), np.arange(31.0)))
NOISE = np.random.default_rng(5).normal(0, 0.3, X.size)


def dipole(x, y, depth=1.0):
    square = (x * x + y * y) / depth**2
    return 100 * (2 - square) / (1 + square) ** 2.5


@pytest.mark.parametrize(
    ("east", "north", "depth", "sign"),
    [(9, 12, 1, 1), (9.5, 12, 1, -1), (9.3, 12.4, 1, 1), (9, 12, 2, 1)],
)
def test_an_anomaly_stays_and_a_spike_of_its_size_goes(east, north, depth, sign):
    true = sign * dipole(X - east, Y - north, depth) + X / 10
    result = grid(X, Y, true + NOISE + 200 * (np.arange(X.size) == 800), spacing=1)
    assert np.flatnonzero(result.set_aside).tolist() == [800]
    assert np.abs(result.map.values.ravel() - true).max() < 5


def test_on_lines_an_anomaly_stays_and_a_run_of_faults_goes():
    x, y = (each.ravel() for each in np.meshgrid(np.arange(120.0), 20 * np.arange(8.0)))
    values = dipole(x - 30, y - 60) + NOISE[: x.size]
    values[700:703] += [200, 190, 205]
    result = grid(x, y, values, spacing=1)
    assert np.flatnonzero(result.set_aside).tolist() == [700, 701, 702]
    assert sample(result.map, 30, 60) == pytest.approx(200, abs=5)


def test_faults_that_meet_by_chance_do_not_bear_each_other_out():
    random = np.random.default_rng(6)
    places, bad = random.uniform(0, 30, (2000, 2)), random.random(2000) < 0.05
    values = np.sin(places[:, 0] / 5) + bad * random.uniform(5, 50, 2000)
    found = screen(places, values)
    assert found.wild[bad].mean() > 0.97
    assert not found.spared[bad].any()


def test_wet_gauges_are_data_but_not_beyond_all_reason():
    x, y = np.random.default_rng(7).uniform(0, 20, (2, 60))
    rain = np.zeros(60)
    rain[:8] = 0.2, 1, 1, 1, 4, 12, 30, 8000
    result = grid(x, y, rain, bounds=(0, np.inf))
    assert np.flatnonzero(result.set_aside).tolist() == [7]
    assert result.map.values.min() == 0
    assert sample(result.map, x[6], y[6]) > 25
    assert np.median(sample(result.map, x[8:], y[8:])) < 0.1


def test_the_trial_keeps_suspects_that_predict_each_other():
    random = np.random.default_rng(8)
    x, y = np.tile(random.uniform(0, 30, (2, 400)), 2)
    order = np.lexsort((x, y // 1.5))[::2]  # along lines, and then all over again
    x, y = np.tile(x[order], 2), np.tile(y[order], 2)
    values = x / 3 + np.tile(9.0 * (random.random(400) < 0.05), 2) + random.normal(0, 0.01, 800)
    assert screen(np.c_[y, x], values).wild.sum() > 20
    result = grid(x, y, values, spacing=0.25, anisotropy=1)
    assert not result.robust
    assert not result.set_aside.any()


def test_bounds_hold_in_single_precision():
    values = grid(X, Y, X / 30, spacing=3, tension=0, epsilon=1, bounds=(0.7, 0.8)).map.values
    assert 0.7 <= float(values.min()) < 0.7001 < 0.7999 < float(values.max()) <= 0.8


@pytest.mark.parametrize("upright", [False, True])
def test_a_section_gets_a_spacing_for_each_axis(upright):
    along, down = (each.ravel() for each in np.meshgrid(np.arange(9) * 5e3, np.arange(0, 60, 4.0)))
    way = slice(None, None, -1 if upright else 1)
    result = grid(*(along, down)[way], np.tanh((down - 20 - along / 4e3) / 8), anisotropy=1)
    depths = np.arange(5, 55.0)
    found = sample(result.map, *(17500, depths)[way])
    np.testing.assert_allclose(found, np.tanh((depths - 24.375) / 8), atol=0.06)


def test_a_corridor_of_like_units_keeps_square_cells():
    x, y = np.random.default_rng(9).random((2, 3000)) * [[1500], [10]]
    north, east = grid(x, y, np.sin(x / 4) * np.cos(y / 4), tension=0, epsilon=1).map.axes
    assert north.step == east.step


def test_a_coarse_search_gives_the_same_bits_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(trials, "SEARCH_SPLINES", 500)
    monkeypatch.setattr(trials, "ENOUGH", 20)
    values, maps = np.sin(X / 4) * np.cos(Y / 5) + NOISE, []
    for jobs in (1, 3):
        with limited_to(jobs):
            result = grid(X, Y, values, spacing=1)
        maps.append((result.map.values.tobytes(), result.validation))
    assert maps[0] == maps[1]
    assert np.std(result.map.values.ravel() - values + NOISE) < 0.12
