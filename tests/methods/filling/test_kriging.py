import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from helicoid.kernels import threads
from helicoid.kernels.kriging import krige
from helicoid.methods.basic.traces import fill_linear
from helicoid.methods.filling import kriging
from helicoid.methods.filling.kriging import krige_traces
from helicoid.methods.regularization.windows import from_windows, to_windows
from helicoid.synthetics import plane_wave


def test_the_kernel_is_dense_algebra():
    random, known, systems = np.random.default_rng(0), 7, 21  # more than one run of lanes
    places = random.permutation(10)
    lags = (places[:, None] - places) % 20
    table = np.fft.ifft(random.random((20, systems)), axis=0)
    noise = 0.1 * random.random((known, systems))
    data = random.standard_normal((known, systems, 2)) @ [1, 1j]
    estimates, errors = np.empty((3, systems), complex), np.empty_like(data)
    krige(lags, table, noise, data, estimates, errors, 0, systems)
    for s in range(systems):
        matrix = table[lags, s] + np.diag(np.r_[noise[:, s], 0, 0, 0])

        def estimate(place, others, matrix=matrix, d=data[:, s]):
            return matrix[place, others] @ np.linalg.solve(
                matrix[np.ix_(others, others)], d[others]
            )

        everyone = np.arange(known)
        assert_allclose(estimates[:, s], [estimate(i, everyone) for i in range(known, 10)])
        left_out = [estimate(i, np.delete(everyone, i)) for i in everyone]
        assert_allclose(errors[:, s], data[:, s] - left_out)


@pytest.mark.parametrize("samples", [1, 48, 95, 200])
def test_the_windows_add_up_to_the_traces(samples):
    traces = np.random.default_rng(0).standard_normal((3, samples))
    assert_allclose(from_windows(to_windows(traces))[:, :samples], traces)


def first_fill(data, live):
    return fill_linear(np.where(live[..., None], data, np.nan))


@pytest.mark.parametrize("shape", [(50,), (9, 20), (5, 6, 12)])
@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_straight_lines_across_noisy_dipping_beds_are_improved(shape, scale):
    random = np.random.default_rng(1)
    clean = plane_wave((*shape, 120), [0.8] * len(shape), 0.08, 1)
    live = (random.random(shape) > 0.3) | (np.arange(shape[-1]) == 0)
    first = first_fill(np.float32(scale * (clean + 0.3 * random.normal(size=clean.shape))), live)
    kriged = krige_traces(first, live)
    before, after = (np.std((each / scale - clean)[~live]) for each in (first, kriged))
    assert after < 0.65 * before
    assert kriged.dtype == np.float32
    assert_array_equal(kriged[live], first[live])


def test_threads_change_no_bit(monkeypatch):
    live, results = np.random.default_rng(0).random((8, 9)) > 0.2, set()
    first = np.random.default_rng(1).standard_normal((8, 9, 100))
    for count in (1, 3):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        results.add(krige_traces(first, live).tobytes())
    assert len(results) == 1


def test_a_bad_trace_is_distrusted(monkeypatch):
    clean, live = plane_wave((32, 200), [0.3], 0.08, 1), np.arange(32) != 16
    data = clean.copy()
    data[15] = np.random.default_rng(0).standard_normal(200)
    wary = np.std(krige_traces(first_fill(data, live), live)[16] - clean[16])
    monkeypatch.setattr(kriging, "DISTRUST", 0)
    assert wary < 0.7 * np.std(krige_traces(first_fill(data, live), live)[16] - clean[16])


def test_the_middle_of_a_wide_gap_and_silence_are_left_alone():
    live = abs(np.arange(60) - 30) > 10
    first = first_fill(plane_wave((60, 100), [0.3], 0.08, 1), live)
    changed = (krige_traces(first, live) != first).any(axis=1)
    assert np.flatnonzero(changed).tolist() == [20, 21, 22, 23, 37, 38, 39, 40]
    assert not krige_traces(0 * first, live).any()
    first[:45] = 0
    assert np.abs(krige_traces(first, np.arange(60) != 2)[2]).max() < 1e-9


def test_faint_frequencies_are_left_as_they_are():
    random = np.random.default_rng(1)
    clean = plane_wave((40, 480), [0.8], 0.08, 1)
    live = (random.random(40) > 0.3) | (np.arange(40) == 0)
    hiss = 0.02 * clean.std() * np.sin(0.9 * np.pi * np.arange(480)) * ~live[:, None]
    first = first_fill(clean, live) + hiss
    whole, loud = (krige_traces(first, live, faint) - clean for faint in (0, 0.003))
    kept = [np.sum(each * hiss) / np.sum(hiss**2) for each in (whole, loud)]
    assert_allclose(kept, [0, 1], atol=0.05)
    assert np.var(loud - whole) < 0.003 * np.var(clean) < np.var(first - clean)


def test_steady_kriging_is_the_same_estimate():
    live = np.random.default_rng(0).random((8, 9)) > 0.3
    first = first_fill(plane_wave((8, 9, 120), [0.8, -0.5], 0.08, 1), live)
    plain, steady = (krige_traces(first, live, steady=each) for each in (False, True))
    assert_allclose(steady, plain, atol=1e-4 * np.abs(plain).max())


MUTED = """
import hashlib, numpy as np
from helicoid.methods import fill
random = np.random.default_rng(0)
data = np.float32(random.integers(-99, 99, (40, 600)).cumsum(axis=0))
data[np.arange(600) < 9 * np.arange(40)[:, None]] = data[random.random(40) < 0.4] = 0
filled = fill(data, method="pwd", radii=(6, 20), waves=1, krige=True, steady=True)
print(hashlib.sha256(filled.values.tobytes()).hexdigest())
"""


def test_steady_kriging_of_muted_traces_has_the_same_bits_with_older_instructions():
    older = {"NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX512_SPR"}
    older["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F"
    command = [sys.executable, "-c", MUTED]
    usual, other = (subprocess.check_output(command, env=os.environ | each) for each in ({}, older))
    assert usual == other
