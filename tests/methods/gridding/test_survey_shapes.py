"""Corridors, districts, lost fixes and slopes."""

import numpy as np
import pytest

from helicoid.methods import grid, sample
from helicoid.methods.gridding.layout import lay_out
from helicoid.methods.gridding.neighbours import holds_course, usual_gap

ALONG, ACROSS = (each.ravel() for each in np.meshgrid(np.arange(0, 3000, 10), range(-30, 31, 10)))


def bent(turn):
    radius = 3000 / turn
    return np.c_[np.cos(ALONG / radius), np.sin(ALONG / radius)] * (radius + ACROSS[:, None])


@pytest.mark.parametrize("turn", [1, np.pi, 2 * np.pi])
def test_the_gap_of_a_corridor_is_that_of_its_lattice(turn):
    # Half of a square lies within √(1 / 2π) sides of a corner.
    assert usual_gap(bent(turn)) == pytest.approx(10 / np.sqrt(2 * np.pi), rel=0.4)


@pytest.mark.parametrize("lines", [3, 6, 40])
def test_the_gap_of_tracks_is_between_them(lines):
    x, y = np.meshgrid(np.arange(1000.0), np.linspace(0, 1000, lines))
    assert 0.08 < usual_gap(np.c_[x.ravel(), y.ravel()]) / (1000 / (lines - 1)) < 0.3


def test_a_crest_around_a_bay_keeps_its_height():
    (x, y), across = bent(3 * np.pi)[ALONG < 1000].T, ACROSS[ALONG < 1000]
    made = grid(x, y, 3 * np.exp(-np.square(across / 12)), spacing=7, anisotropy=1)
    assert sample(made.map, x, y)[across == 0].mean() > 2.5


def test_a_diagonal_strip_gets_cells_as_fine_as_its_readings():
    points = (ALONG - ACROSS) / 2**0.5, (ALONG + ACROSS) / 2**0.5, ALONG
    assert lay_out(points, None, None, None, False, True).spacing == 5
    assert lay_out(points, None, None, None, False).spacing == 10  # a given epsilon is in cells


def test_districts_are_not_tracks_but_scattered_fixes_are():
    random = np.random.default_rng(0)
    places = random.uniform(0, 12, (900, 2))
    assert not holds_course(places[np.lexsort(np.floor(places).T)])
    lines = np.c_[np.tile(np.arange(300), 8), np.repeat(50 * np.arange(8), 300)]
    assert holds_course(lines)
    assert holds_course(lines + random.normal(0, 2, lines.shape))


def test_any_number_of_lost_fixes_leave_the_region_alone():
    x, y = np.random.default_rng(1).uniform(0, 1, (2, 200)) + np.array([[3], [6]])
    x[:40], y[:30] = 0, 0
    found = lay_out((x, y, x), 0.1, None, None, True)
    assert (found.west, found.south, found.shape) == (3, 6, (11, 11))


def test_bad_readings_are_found_on_steep_ground():
    random = np.random.default_rng(5)
    x, y = random.uniform(0, 6, 600), random.uniform(0, 4, 600)
    depth = 40 * np.exp(-((x - 3) ** 2 / 6 + (y - 2) ** 2 / 3)) + random.normal(0, 0.2, 600)
    options = {"spacing": 0.2, "tension": 0.1, "epsilon": 0.3}
    assert not grid(x, y, depth, **options, slopes=True).set_aside.any()
    depth[:8] += 12
    assert grid(x, y, depth, **options).set_aside.sum() < 5
    aside = grid(x, y, depth, **options, slopes=True).set_aside
    assert aside[:8].sum() >= 7
    assert not aside[8:].any()
