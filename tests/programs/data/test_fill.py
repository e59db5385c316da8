"""`helicoid fill`, from small files to a cluster that loses a worker."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import segyio
from numpy.testing import assert_array_equal

from helicoid.io import read
from helicoid.methods import fill
from helicoid.methods.basic.traces import fill_linear
from helicoid.methods.filling.parts import Folder
from helicoid.methods.filling.settings import FillSettings
from helicoid.synthetics import plane_wave
from projects import needs_dask
from surveys import CUBE, make_segy, position, read_back

WAVES = plane_wave((41, 160), [1.7], 0.1, 1) + plane_wave((41, 160), [-0.8], 0.08, 2)
DEAD = np.isin(np.arange(41), [3, 9, 10, 17, 22, 23, 30, 36])
GAPPY = np.where(DEAD[:, None], 0, WAVES)


def snr(truth, estimate):
    return 10 * np.log10(np.sum(truth**2) / np.sum((estimate - truth) ** 2))


@pytest.mark.parametrize("scale", [1e-25, 1, 1e25])
def test_crossing_waves_come_back_at_any_amplitude(scale):
    given = GAPPY.astype(np.float64) * scale
    filled = fill(given)
    linear = fill_linear(np.where(DEAD[:, None], np.nan, WAVES))
    assert filled.values[~DEAD].tobytes() == given[~DEAD].tobytes()
    assert snr(WAVES[DEAD], filled.values[DEAD] / scale) > snr(WAVES[DEAD], linear[DEAD]) + 10
    assert filled.choice.snr > 10


def test_kriging_is_chosen_for_noisy_traces_and_not_added_to_a_named_method(helicoid):
    noisy = np.where(DEAD[:, None], 0, WAVES + np.random.default_rng(0).normal(0, 0.7, WAVES.shape))
    chosen, named = fill(noisy), fill(noisy, method="apef")
    assert (chosen.choice.settings.krige, named.choice.settings.krige) == (True, False)
    assert snr(WAVES[DEAD], chosen.values[DEAD]) > snr(WAVES[DEAD], named.values[DEAD]) + 1
    assert chosen.values[~DEAD].tobytes() == noisy[~DEAD].tobytes()
    np.save("a.npy", noisy)
    helicoid(f"fill a.npy -o b.npy {chosen.choice.settings}")
    assert_array_equal(np.load("b.npy"), chosen.values)
    np.save("complex.npy", noisy + 0j)
    assert "real traces" in helicoid("fill complex.npy -o c.npy --krige", fails=True)


def test_kriging_is_left_out_where_it_harms_or_has_no_trace_to_work_on():
    y, x = np.indices((41, 60))
    hills = 900 + 50 * np.sin(x / 15) * np.cos(y / 20)
    for gaps in (DEAD[:, None], np.hypot(x - 25, y - 20) < 6):
        assert not fill(np.where(gaps, np.nan, hills)).choice.settings.krige


def test_the_leader_stands_if_a_later_trial_leaves_it_no_room(monkeypatch):
    apply = FillSettings.run_method

    def choosy(settings, data):
        if settings.method != "pwd" or np.isnan(data[5]).all():  # as in the second trial
            raise ValueError("no room")
        return apply(settings, data)

    monkeypatch.setattr(FillSettings, "run_method", choosy)
    choice = fill(GAPPY).choice
    assert (choice.settings.method, choice.snr > 10) == ("pwd", True)


def test_a_hole_in_a_smooth_map_and_a_gap_in_a_curve():
    y, x = np.indices((50, 60))
    for truth, hole in [
        (900 + 50 * np.sin(x / 15) * np.cos(y / 20), np.hypot(x - 25, y - 20) < 6),
        (np.sin(np.arange(200) / 5), abs(np.arange(200) - 90) < 9),
    ]:
        error = fill(np.where(hole, np.nan, truth)).values - truth
        assert np.abs(error).max() < 0.01 * np.ptp(truth)


def test_a_mute_is_not_missing():
    muted = np.where(np.arange(160) < 40, 0, GAPPY)
    assert not fill(muted, method="pwd").values[~DEAD, :40].any()


def test_the_printed_flags_and_the_function_repeat_the_result(helicoid):
    np.save("a.npy", GAPPY)
    printed = helicoid("fill a.npy -o b.npy --plot b.png")
    flags = printed.partition(" with ")[2].splitlines()[0]
    helicoid(f"fill a.npy -o c.rsf {flags}")
    assert "Expect an RMS error" in printed
    assert_array_equal(np.load("b.npy"), read("c.rsf").values)
    assert_array_equal(np.load("b.npy"), fill(GAPPY).values)
    assert sorted(os.listdir()) == ["a.npy", "b.npy", "b.png", "c.rsf"]


@pytest.mark.parametrize(("code", "endian"), [(1, "big"), (3, "little")])
def test_absent_traces_return_in_place_and_a_ragged_edge_stays(helicoid, code, endian):
    present = np.ones(CUBE.shape[:2], bool)
    present[0, :2] = present[3] = present[5, 4] = False
    make_segy("a.sgy", present=present, dead=[(1, 1)], code=code, endian=endian, line_bytes=(9, 21))
    helicoid("fill a.sgy -o b.sgy --line-bytes 9 21")
    make_segy("whole.sgy", code=code, endian=endian, line_bytes=(9, 21))
    (samples, headers), (truth, wanted) = read_back("b.sgy", endian), read_back("whole.sgy", endian)
    present[1, 1] = False
    known = present.ravel()[2:]
    assert headers == wanted[2:]
    assert_array_equal(samples[known], truth[2:][known])
    assert snr(truth[2:][~known].astype(float), samples[~known]) > 15


def test_densified_traces_get_positions_between_their_neighbours(helicoid):
    make_segy("a.sgy")
    helicoid("fill a.sgy -o b.sgy --densify 2")
    with segyio.open("b.sgy") as file:
        assert (file.ilines.tolist(), len(file.xlines)) == (list(range(10, 23)), 17)
        assert_array_equal(segyio.tools.cube(file)[::2, ::2], CUBE)
        assert tuple(file.header[17 + 3][181, 185].values()) == position(0.5, 1.5)
        middle = 100 * np.sin((np.arange(60) - 0.6 * 3.5 - 0.3 * 2.5) / 3)
        assert snr(middle, file.trace[5 * 17 + 7]) > 15


def test_a_gather_with_no_line_numbers_gets_offsets_in_between(helicoid, shared):
    helicoid(f"fill {shared('data/gom_cdp_nmo.su')} -o b.su --densify 2 --method pwd --waves 1")
    with segyio.su.open("b.su", ignore_geometry=True, endian="big") as file:
        assert file.attributes(37)[:3].tolist() == [-68, -156, -243]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("a.npy -o a.npy", "is an input"),
        ("a.npy -o b.txt", "the name must end in"),
        ("a.npy -o b.npy --radii 3", "for each axis of (41, 160)"),
        ("a.npy -o b.npy --method pef --waves 2", "no method takes"),
        ("a.npy -o b.npy --patch 9", "one number for each axis"),
        ("a.npy -o b.npy --densify 0", "densify by 1 or more"),
        ("a.npy -o b.npy --plot b.doc", "cannot draw"),
        ("zeros.npy -o b.npy", "nothing to fill from"),
        ("infinite.npy -o b.npy", "infinity"),
    ],
)
def test_mistakes_are_named(helicoid, flags, cause):
    np.save("a.npy", GAPPY)
    np.save("zeros.npy", 0 * GAPPY)
    np.save("infinite.npy", np.where(GAPPY > 3, np.inf, GAPPY))
    assert cause in helicoid(f"fill {flags}", fails=True)


def test_patches_cost_little_and_a_stopped_run_goes_on(helicoid, monkeypatch):
    np.save("a.npy", GAPPY)
    command, keep = "fill a.npy --method apef --patch 24 90", Folder.__setitem__
    helicoid(f"{command} -o whole.npy")
    assert snr(WAVES[DEAD], np.load("whole.npy")[DEAD]) > 15

    def interrupting(folder, name, content):
        if len(list(folder.path.glob("patch-*"))) == 3:
            raise KeyboardInterrupt
        keep(folder, name, content)

    with monkeypatch.context() as patched:
        patched.setattr(Folder, "__setitem__", interrupting)
        with pytest.raises(AssertionError):
            helicoid(f"{command} -o b.npy")
    assert not Path("b.npy").exists()
    assert "3 of them from a stopped run" in helicoid(f"{command} -o b.npy")
    assert Path("b.npy").read_bytes() == Path("whole.npy").read_bytes()
    assert not Path("b.npy.patches").exists()


@needs_dask
def test_a_cluster_that_loses_a_worker_gives_the_same_bits(helicoid):
    distributed = pytest.importorskip("distributed")
    np.save("a.npy", np.tile(GAPPY, (6, 2)))
    command = "fill a.npy --method apef --radii 15 48 --patch 30 100"
    helicoid(f"{command} -o alone.npy")
    loopback = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, dashboard_address=None, **loopback
    ) as cluster:
        words = f"-m helicoid {command} -o b.npy --scheduler {cluster.scheduler_address}"
        run = subprocess.Popen([sys.executable, *words.split()])
        while run.poll() is None and not list(Path("b.npy.patches").glob("patch-*")):
            time.sleep(0.005)
        os.kill(
            next(iter(cluster.workers.values())).pid, getattr(signal, "SIGKILL", signal.SIGTERM)
        )
        assert not Path("b.npy").exists()
        assert run.wait(120) == 0
    assert Path("b.npy").read_bytes() == Path("alone.npy").read_bytes()
