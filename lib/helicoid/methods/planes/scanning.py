"""A first guess of steep slopes, by trying every whole delay from one trace to the next."""

from collections.abc import Sequence

import numpy as np

from helicoid.arrays import Array
from helicoid.methods.basic.missing import split_known
from helicoid.operators.smoothing import RunningTriangle

FAINT = 1e-3  # of the mean power: weaker parts have no slope of their own
LONG = 32  # time radii in the window that tells a ringing wave from itself a period later


def scan_delays(data: Array, radii: Sequence[int], *, axis: int, reach: int) -> Array:
    """The smooth delay, within `reach` samples, at which neighbouring traces differ the least.

    Newton's method finds the nearest minimum, which is a whole period off where an event moves by
    more than half of one. A scan sees the onset and the decay that tell the true delay from those.
    """
    values, known = split_known(data)
    values = values / (np.abs(values).max() or 1)
    paired = known & np.roll(known, -1, axis)
    np.moveaxis(paired, axis, 0)[-1] = False
    margins, samples = [(0, 0)] * (values.ndim - 1) + [(reach, reach)], values.shape[-1]
    near, far, valid = (np.pad(x, margins) for x in (values, np.roll(values, -1, axis), paired))
    # The delay itself changes from trace to trace, so the windows are long but narrow.
    across = [min(radius, 2) for radius in radii[:-1]]
    short, long = (RunningTriangle(values.shape, [*across, n * radii[-1]]) for n in (2, LONG))
    floor = FAINT * float(np.mean(values * values)) or 1.0
    best, trust, picks = (np.zeros_like(values) for _ in range(3))
    for delay in sorted(range(-reach, reach + 1), key=abs):
        early, late = (slice(n, n + samples) for n in reach - delay // 2 + np.array([0, delay]))
        both = valid[..., early] & valid[..., late]
        a, b = near[..., early] * both, far[..., late] * both
        local, wide = (
            2 * (window @ (a * b)) / (np.abs(window @ (a * a + b * b)) + floor)
            for window in (short, long)
        )
        better = local + wide > best
        picks[better], trust[better], best[better] = delay, local[better], (local + wide)[better]
    trust = np.square(np.square(np.maximum(trust, 0)))
    # Each wider mean of the picks serves where the narrower ones have too little to go on.
    delays = np.zeros_like(values)
    for window in (long, RunningTriangle(values.shape, [*across, radii[-1]])):
        delays = (window @ (trust * picks) + FAINT * delays) / (np.abs(window @ trust) + FAINT)
    return delays
