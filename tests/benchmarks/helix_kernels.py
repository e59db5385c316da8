"""Helix convolution and division against the plain numba loops, on one core."""

from functools import partial

import numpy as np
from timing import Row, best_times

import plain_loops
from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter

LONG = np.r_[1:6, 1990:2005, 3998:4003]
CASES = [
    ("2000 x 2000, 25 taps", 4_000_000, LONG, 1),
    ("2000 x 2000, 3 taps", 4_000_000, np.array([1, 2000]), 1),
    ("200 samples, 3 taps", 200, np.array([1, 2]), 2000),
]


def times(size, lags, calls, pairs):
    """Seconds per call of each (operator type, direction) and each plain loop."""
    taps = np.full(lags.size, -0.9 / lags.size, np.float32)
    source = np.random.default_rng(0).standard_normal(size, np.float32)
    out, filter = np.empty_like(source), HelixFilter(np.r_[0, lags], np.r_[1, taps])

    def repeated(work):
        if isinstance(work, tuple):
            call = partial(getattr(work[0](filter, size), work[1]), source, out)
        else:
            call = partial(work, source, lags, taps, out)
        return lambda: [call() for _ in range(calls)]

    return [time / calls for time in best_times(*map(repeated, pairs), repeats=15)]


def plain_division_time():
    """The yardstick by which times from another machine are scaled to this one."""
    return times(*CASES[0][1:], [plain_loops.divide])[0]


def rows():
    for case, *setting in CASES:
        works = [(HelixConvolution, "forward"), (HelixConvolution, "adjoint")]
        works += [plain_loops.convolve, plain_loops.convolve_by_sample]
        forward, adjoint, by_tap, by_sample = times(*setting, works)
        note = f"adjoint takes {adjoint / forward:.2f} times as long"
        yield Row(f"convolution, {case}", forward, "plain loop, tap by tap", by_tap, note)
        yield Row(f"convolution, {case}", forward, "plain loop, sample by sample", by_sample)
        works = [(HelixDivision, "forward"), (HelixDivision, "adjoint"), plain_loops.divide]
        forward, adjoint, plain = times(*setting, works)
        note = f"adjoint takes {adjoint / forward:.2f} times as long"
        yield Row(f"division, {case}", forward, "plain loop", plain, note)
