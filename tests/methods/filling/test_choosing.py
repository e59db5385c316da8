"""What the trials choose and promise, and that cores change no bit."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from helicoid.kernels.threads import in_threads, limited_to, threads_allowed
from helicoid.methods import fill, fill_file
from helicoid.methods.basic.traces import fill_across, fill_linear
from helicoid.methods.filling import choice, volumes
from helicoid.synthetics import plane_wave
from trace_bytes import decibels

ALTERNATE = np.arange(61)[:, None] % 2 == 1


def test_noise_is_shrunk_to_nothing_and_called_unpredictable(helicoid):
    noise = np.random.default_rng(0).standard_normal((61, 200)).astype(np.float32)
    np.save("a.npy", np.where(ALTERNATE, np.nan, noise))
    assert "cannot be predicted" in helicoid("fill a.npy -o b.npy")
    assert decibels(noise[1::2], np.load("b.npy")[1::2]) > -0.05


def test_a_random_walk_across_traces_comes_near_the_straight_line_that_is_best_for_it():
    walk = np.random.default_rng(1).standard_normal((61, 300)).cumsum(axis=0).astype(np.float32)
    gappy = np.where(ALTERNATE, np.nan, walk)
    ours, line = (decibels(walk[1::2], x[1::2]) for x in (fill(gappy).values, fill_linear(gappy)))
    assert ours > line - 0.05


def test_the_error_for_every_second_trace_is_told_within_two_decibels():
    random = np.random.default_rng(2)
    full = plane_wave((61, 400), [0.7], 0.1, 1) + np.float32(random.normal(0, 0.2, (61, 400)))
    found = fill(np.where(ALTERNATE, np.nan, full))
    assert abs(found.choice.snr - decibels(full[1::2], found.values[1::2])) < 2


def test_straight_lines_reach_traces_with_no_live_one_in_line():
    plane = np.add.outer(np.arange(5.0), 2 * np.arange(7.0))[..., None]
    gappy = np.full_like(plane, np.nan)
    gappy[::2, ::2] = plane[::2, ::2]
    assert_allclose(fill_across(gappy), plane)


def test_the_fourier_method_takes_the_gentler_of_an_event_and_its_alias():
    full = plane_wave((61, 200), [0.3], 0.1, 1)
    assert decibels(full, fill(np.where(ALTERNATE, np.nan, full), method="fourier").values) > 20


def test_masked_samples_are_missing():
    plane = np.add.outer(np.arange(12), np.arange(14)) + 1
    hole = (abs(np.arange(12) - 5) < 2)[:, None] & (abs(np.arange(14) - 6) < 2)
    masked = np.ma.array(np.where(hole, -9999, plane), mask=hole)
    assert_allclose(fill(masked, method="laplacian").values, plane, atol=0.01)


@pytest.mark.parametrize("patch", [None, (7, 12, 90)])
def test_any_number_of_cores_gives_the_same_bits(tmp_path, patch):
    random = np.random.default_rng(3)
    full = plane_wave((9, 20, 120), [0.5, -0.4], 0.1, 1) + random.normal(0, 0.3, (9, 20, 120))
    np.save(tmp_path / "a.npy", np.float32(full * (random.random((9, 20, 1)) > 0.4)))
    for jobs in (1, 3):
        fill_file(tmp_path / "a.npy", tmp_path / f"{jobs}.npy", jobs=jobs, patch=patch)
    assert (tmp_path / "1.npy").read_bytes() == (tmp_path / "3.npy").read_bytes()


def test_threads_keep_the_order_and_share_the_limit():
    with limited_to(4):
        assert list(in_threads(lambda n: (n, threads_allowed()), range(2))) == [(0, 2), (1, 2)]
        assert list(in_threads(lambda n: n * threads_allowed(), range(30))) == list(range(30))


def test_settings_that_are_all_given_get_no_trial(monkeypatch):
    gappy = np.where(ALTERNATE, np.nan, plane_wave((61, 100), [0.3], 0.1, 1))
    tried = fill(gappy, method="pwd", waves=1)
    monkeypatch.setattr(volumes, "choose_fill", None)
    told = fill(gappy, method="pwd", radii=tried.choice.settings.radii, waves=1)
    assert np.isnan(told.choice.snr)
    assert_array_equal(told.values, tried.values)


def test_a_huge_volume_gets_the_brief_form_only_where_that_is_as_good(monkeypatch):
    monkeypatch.setattr(choice, "HUGE", 0)
    random = np.random.default_rng(4)
    dead, noise = random.random((12, 20, 1)) < 0.15, random.normal(0, 0.5, (12, 20, 100))
    gentle, steep = (plane_wave((12, 20, 100), [dip, dip], 0.1, 1) for dip in (0.1, 1.5))
    found = [fill(np.where(dead, np.nan, x), method="pwd") for x in (gentle + noise, steep)]
    assert [each.choice.settings.brief for each in found] == [True, False]


def test_a_full_disk_is_refused_before_the_work(helicoid, monkeypatch):
    np.save("a.npy", np.ones((50, 100), np.float32))
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=10**6))
    said = helicoid("fill a.npy -o b.npy --densify 100", fails=True)
    assert "MB of disk" in said
    assert "smaller --densify" in said
