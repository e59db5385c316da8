"""Helix convolution and division against the plain numba loops, and the release."""

import importlib.util
import sys
import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
from timing import Row, best_times

import plain_loops
import release
from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter
from helicoid.kernels import threads
from helicoid.kernels.helix import convolve_part, divide, look_ahead

LONG = np.r_[1:6, 1990:2005, 3998:4003]
CASES = {"2000 x 2000, 25 taps": LONG, "2000 x 2000, 3 taps": np.array([1, 2000])}


def times(lags, pairs, size=4_000_000):
    """Seconds per call of each (operator type, direction) and each plain loop."""
    taps = np.full(lags.size, -0.9 / lags.size, np.float32)
    source = np.random.default_rng(0).standard_normal(size, np.float32)
    out, filter = np.empty_like(source), HelixFilter(np.r_[0, lags], np.r_[1, taps])

    def call(work):
        if isinstance(work, tuple):
            return partial(getattr(work[0](filter, size), work[1]), source, out)
        return partial(work, source, lags, taps, out)

    return best_times(*map(call, pairs), repeats=15)


def small_rows():
    """On 200 samples the cost is that of the call, so kernel meets loop with no operator around."""
    source, out = np.ones(200, np.float32), np.empty(200, np.float32)
    lags, taps = np.arange(3), np.array([1, -0.4, -0.4], np.float32)
    plan = look_ahead(lags[1:], -taps[1:], source.dtype)
    calls = [
        partial(convolve_part, source, lags, taps, out, 0, 200),
        partial(plain_loops.convolve_by_sample, source, lags[1:], taps[1:], out),
        partial(HelixConvolution(HelixFilter(lags, taps), 200).forward, source, out),
        partial(divide, source, 1.0, *plan, 1, out),
        partial(plain_loops.divide, source, lags[1:], taps[1:], out),
        partial(HelixDivision(HelixFilter(lags, taps), 200).forward, source, out),
    ]
    thousands = (lambda call=call: [call() for _ in range(1000)] for call in calls)
    seconds = np.reshape(best_times(*thousands, repeats=30), (2, 3)) / 1000
    for work, (kernel, plain, operator) in zip(("convolution", "division"), seconds, strict=True):
        note = f"{operator * 1e6:.1f} µs through the operator"
        yield Row(f"{work}, 200 samples, 3 taps", kernel, "plain loop", plain, note)


def released_kernels():
    """The release's helix kernels as a module, so that they can take turns with today's."""
    path = release.checkout() / "lib/helicoid/kernels/helix.py"
    spec = importlib.util.spec_from_file_location("released_helix", path)
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def release_rows():
    old = released_kernels()
    source = np.random.default_rng(0).standard_normal(4_000_000, np.float32)
    for case, lags in CASES.items():
        taps, (ours, theirs) = np.full(lags.size, 0.9 / lags.size), np.empty((2, source.size), "f4")
        operator = HelixDivision(HelixFilter(np.r_[0, lags], np.r_[1, -taps]), source.size)
        plan = np.float32(1), *old.look_ahead(lags, taps, source.dtype), 1
        works = partial(operator.forward, source, ours), partial(old.divide, source, *plan, theirs)
        now, before = best_times(*works, repeats=40)
        note = "the same bits" if ours.tobytes() == theirs.tobytes() else "THE BITS DIFFER"
        yield Row(f"division, {case}", now, "the release", before, note)


def start_row():
    with tempfile.TemporaryDirectory() as folder:
        small, out = Path(folder, "small.npy"), Path(folder, "out.h5")
        np.save(small, np.ones((50, 50), np.float32))
        run = partial(release.cost, "smooth", small, "--radii", 3, "-o", out)
        turns = [[run(released=old).cpu_seconds for old in (False, True)] for _ in range(4)]
    now, before = np.min(turns, axis=0)
    return Row("`helicoid smooth`, 50 x 50", now, "the release", before, "CPU time")


def rows():
    if release.checkout():
        yield start_row()
        yield from release_rows()
    cores = threads.thread_count()
    if cores > 1:
        ours, plain = times(LONG, [(HelixConvolution, "forward"), plain_loops.convolve_by_sample])
        yield Row(f"convolution, 2000 x 2000, 25 taps, {cores} cores", ours, "plain loop", plain)
    with mock.patch.object(threads, "thread_count", return_value=1):
        yield from one_core_rows()
    yield from small_rows()


def one_core_rows():
    for case, lags in CASES.items():
        works = [(HelixConvolution, "forward"), (HelixConvolution, "adjoint")]
        works += [plain_loops.convolve, plain_loops.convolve_by_sample]
        forward, adjoint, by_tap, by_sample = times(lags, works)
        note = f"adjoint takes {adjoint / forward:.2f} times as long"
        yield Row(f"convolution, {case}", forward, "plain loop", by_sample, note)
        yield Row(f"convolution, {case}", forward, "vectorized loop, tap by tap", by_tap)
        works = [(HelixDivision, "forward"), (HelixDivision, "adjoint"), plain_loops.divide]
        forward, adjoint, plain = times(lags, works)
        note = f"adjoint takes {adjoint / forward:.2f} times as long"
        yield Row(f"division, {case}", forward, "plain loop", plain, note)
