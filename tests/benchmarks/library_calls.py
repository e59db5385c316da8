"""The same library calls in today's code and in the release: what checking the arguments costs.

Each side runs in a process of its own, and they take turns.
"""

import subprocess
import sys
from contextlib import ExitStack
from functools import partial

import numpy as np
from timing import MIRROR, Row, best_times
from trace_cases import CASES, withheld

import release
from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter, tension_filter
from helicoid.methods import fill_adaptive, fill_plane_waves, fill_preconditioned
from helicoid.operators import TriangleSmoothing

TURNS = 7


def calls():
    """For each piece of work, a function and how many calls to time together."""
    random, found = np.random.default_rng(0), {}
    long = np.r_[1:6, 1990:2005, 3998:4003]
    for size, lags in ((4_000_000, long), (4_000_000, [1, 2000]), (200, [1, 2])):
        filter = HelixFilter(np.r_[0, lags], np.r_[1, np.full(len(lags), -0.9 / len(lags))])
        source, out = random.standard_normal((2, size), np.float32)
        for name, kind in (("convolution", HelixConvolution), ("division", HelixDivision)):
            work = f"{name}, {size:,} samples, {len(lags) + 1} taps"
            found[work] = partial(kind(filter, size).forward, source, out), 4 + 400_000 // size
    image, out = random.standard_normal((2, 1000, 1000), np.float32)
    smoothing = TriangleSmoothing(image.shape, 10)
    found["triangle smoothing, 1000 x 1000"] = partial(smoothing.forward, image, out), 4
    given = np.where(random.random(image.shape) < 0.01, image, np.nan)
    spreader = HelixDivision(tension_filter(0.3, threshold=0.005), image.shape)
    fill = partial(fill_preconditioned, given, spreader, iterations=30)
    found["preconditioned fill, 1000 x 1000"] = fill, 1
    for case, (*_, shape, radii) in CASES.items() if (MIRROR / "real3d.bin").exists() else ():
        gappy = withheld(case)[1]
        found[f"{case}: plane-wave destruction"] = partial(fill_plane_waves, gappy), 1
        adaptive = partial(fill_adaptive, gappy, shape=shape, radii=radii)
        found[f"{case}: adaptive filter"] = adaptive, 1
    return found


def serve():
    """Answer the name of a piece of work with its seconds."""
    known = calls()
    for line in sys.stdin:
        call, count = known[line.strip()]
        repeats = 2 + count // 20  # a moment of another's load can outlast a short batch
        seconds = best_times(lambda c=call, n=count: [c() for _ in range(n)], repeats=repeats)[0]
        print(seconds / count, flush=True)


def rows():
    if not release.checkout():
        return
    start = partial(subprocess.Popen, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    with ExitStack() as stack:
        sides = [
            stack.enter_context(start([sys.executable, __file__], env=release.environment(old)))
            for old in (False, True)
        ]

        def seconds(side, work):
            print(work, file=side.stdin, flush=True)
            return float(side.stdout.readline())

        for work in calls():
            turns = [[seconds(side, work) for side in sides] for _ in range(TURNS)]
            now, before = np.min(turns, axis=0)
            yield Row(work, now, "the release", before, f"{now / before:.2f} of its time")


if __name__ == "__main__":
    serve()
