"""Fomel's ringing hyperbola, which moves by up to three quarters of a period between traces."""

import numpy as np
import pytest

from helicoid.methods import fill, fill_plane_waves


def dense_gather(traces, cycles):
    onset = np.floor(np.sqrt(40000 + 25 * np.arange(traces) ** 2))
    age = np.arange(600) - onset[:, None]
    wave = np.sin(2 * np.pi * cycles * age / 600) * np.exp(-(age + 1) / 200)
    return np.where(age >= 0, wave, 0).astype(np.float32)


def snr(truth, filled):
    shown = np.s_[:96, 180:575]
    return 10 * np.log10(np.sum(truth[shown] ** 2) / np.sum((truth - filled)[shown] ** 2))


@pytest.mark.parametrize(("method", "authors"), [("pwd", 20.1), ("apef", 21.5)])
def test_each_method_is_within_a_decibel_of_the_authors(method, authors):
    truth = dense_gather(117, 24)
    assert snr(truth, fill(truth[::4], densify=4, method=method).values) > authors - 1


@pytest.mark.parametrize("direction", [1, -1])
def test_a_scan_finds_the_slopes_that_newton_steps_miss(direction):
    truth = dense_gather(97, 27.3)[::direction]
    gappy = np.where(np.arange(97)[:, None] % 4, np.nan, truth)
    assert snr(truth, fill_plane_waves(gappy, (3, 7))) < 3
    assert snr(truth, fill_plane_waves(gappy, (3, 7), scan=True)) > 18


def test_a_scan_leaves_gentle_slopes_alone():
    random = np.random.default_rng(0)
    flat = np.convolve(random.standard_normal(120), np.hanning(7), "same")
    gappy = np.where(np.arange(21)[:, None] % 2, np.nan, flat + random.normal(0, 0.1, (21, 120)))
    np.testing.assert_array_equal(fill_plane_waves(gappy, scan=True), fill_plane_waves(gappy))
