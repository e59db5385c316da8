"""Helix convolution and division against the plain numba loops."""

from functools import partial
from unittest import mock

import numpy as np
from timing import Row, best_times

import plain_loops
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


def plain_division_time():
    """The yardstick by which times from another machine are scaled to this one."""
    return times(LONG, [plain_loops.divide])[0]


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


def rows():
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
