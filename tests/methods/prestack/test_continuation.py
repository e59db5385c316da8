"""Log stretch, offset and shot continuation, on the closed form for a dipping plane."""

import numpy as np
import pytest

from helicoid.methods.prestack.log_stretch import LogStretch
from helicoid.methods.prestack.offset_continuation import continue_offset, fill_offsets
from helicoid.methods.prestack.shot_continuation import fill_shots
from helicoid.synthetics.waves import event, ricker

TIMES = np.arange(160.0)
CLOCK = LogStretch(TIMES, 30)


def plane(h, y, dip=1.0):
    """After moveout. The wavelet's length goes with its time, as continuation keeps it."""
    arrival = np.sqrt((70 + dip * y) ** 2 - (dip * h) ** 2)
    return ricker(90 * np.log(np.maximum(TIMES, 1) / arrival[..., None]), 0.07)


def misfit(truth, estimate):
    return np.linalg.norm(truth - estimate) / np.linalg.norm(truth)


def test_log_stretch_moves_samples_and_comes_back():
    traces = event([50, 120], 160, 0.08)
    wanted = ricker(30 * np.exp(CLOCK.logs) - [[50], [120]], 0.08)
    np.testing.assert_allclose(CLOCK.stretch(traces), wanted, atol=1e-3)
    np.testing.assert_allclose(CLOCK.traces(CLOCK.slices(traces)), traces, atol=1e-3)


@pytest.mark.parametrize("method", ["filter", "fourier"])
@pytest.mark.parametrize(("start", "end"), [(0, 25), (25, 10)])
def test_a_plane_is_continued_to_its_place(method, start, end):
    y = np.arange(60)
    found = continue_offset(plane(start, y), CLOCK, start, end, method=method)
    assert misfit(plane(end, y)[22:38], found[22:38]) < 0.12
    assert misfit(plane(end, y), plane(start, y)) > 0.8


def test_missing_offsets_come_back():
    h, y = np.indices((21, 40))
    truth = plane(h + 10, y)
    gappy = np.where((h % 5 == 0)[..., None], truth, np.nan)
    filled = fill_offsets(gappy, CLOCK, [np.arange(10, 31)])
    assert misfit(truth[:, 6:-6], filled[:, 6:-6]) < 0.05
    np.testing.assert_array_equal(filled[::5], truth[::5])


@pytest.mark.parametrize("axis", [0, 1])
def test_each_direction_of_a_3d_survey_has_its_filter(axis):
    index = np.indices((3, 3, 12, 12))
    truth = plane(3 * index[axis] + 20, index[axis + 2])
    gappy = np.where((index[axis] == 1)[..., None], np.nan, truth)
    filled = fill_offsets(gappy, CLOCK, [[20, 23, 26]] * 2, iterations=40)
    assert misfit(truth[..., 3:-3, 3:-3, :], filled[..., 3:-3, 3:-3, :]) < 0.03


@pytest.mark.parametrize(("step", "epsilon"), [(1, 0), (0.5, 0), (1, 0.1)])
def test_a_shot_comes_back_better_than_the_average(step, epsilon):
    h = np.arange(-10, 25, step)
    truth = plane(h, np.arange(3)[:, None] + h, 1.5)
    gappy = truth * np.float32([1, np.nan, 1])[:, None, None]
    filled = fill_shots(gappy, CLOCK, h, epsilon=epsilon, damping=1e-3)
    assert misfit(truth[1], filled[1]) < 0.3 * misfit(truth[1], (truth[0] + truth[2]) / 2)


def test_heavy_damping_gives_the_average_or_nothing():
    h = np.arange(-10.0, 25)
    truth = plane(h, np.arange(3)[:, None] + h, 1.5)
    gappy = truth * np.float32([1, np.nan, 1])[:, None, None]
    assert misfit((truth[0] + truth[2]) / 2, fill_shots(gappy, CLOCK, h, damping=1e9)[1]) < 0.01
    assert np.abs(fill_shots(gappy, CLOCK, h, damping=1e9, toward_zero=True)[1]).max() < 1e-3


def test_programs(helicoid):
    helicoid("mesh --shape 5 12 80 --step 10 10 0.004 -o grid.h5")
    helicoid("event grid.h5 --time 0.2 -o flat.h5")
    helicoid("calc 'where(z == 20, nan, a)' flat.h5 -o gappy.h5")
    helicoid("log-stretch flat.h5 -o stretched.h5")
    for command in (
        "offset-fill gappy.h5",
        "shot-fill gappy.h5",
        "shot-fill gappy.h5 --toward-zero --damping 1e-5 --samples 512",
        "log-stretch stretched.h5 --undo flat.h5",
    ):
        helicoid(f"{command} -o out.h5")
        assert float(helicoid("measure 'snr(a, b)' flat.h5 out.h5")) > 30
    helicoid("window flat.h5 --index 0 -o section.h5")
    helicoid("offset-continue section.h5 --end 20 -o far.h5")
    assert float(helicoid("measure 'snr(a[4:8], b[4:8])' section.h5 far.h5")) > 30
    helicoid("calc 'where(z == 0, nan, a)' flat.h5 -o end.h5")
    helicoid("label gappy.h5 --step 10 7 0.004 -o odd.h5")
    for command, words in [
        ("shot-fill end.h5", "both sides"),
        ("shot-fill odd.h5", "resample"),
        ("offset-fill section.h5", "half-offset, midpoint"),
        ("offset-continue flat.h5", "needs a section"),
        ("log-stretch flat.h5 --earliest 0", "after time 0"),
    ]:
        assert words in helicoid(f"{command} -o x.h5", fails=True)
