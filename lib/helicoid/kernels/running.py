"""Running sums along the middle axis of a real array shaped (before, along, after)."""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import kernel

STRIP = 512  # columns summed side by side, so that their sums stay in the first cache


@kernel
def integrate(source: Array, leak: float, backward: bool, out: Array) -> None:
    """out[i] = source[i] + leak out[i - 1], or the same from the far end."""
    before, count, after = source.shape
    total = np.empty(after)
    for b in range(before):
        total[:] = 0.0
        for n in range(count):
            i = np.uint64(count - 1 - n if backward else n)
            for a in range(after):
                total[a] = source[b, i, a] + leak * total[a]
                out[b, i, a] = total[a]


@kernel
def triangle(source: Array, rows: Array, radius: int, out: Array, ends: Array) -> None:
    """Smooth with weights (radius - |j|) / radius², at a cost that does not grow with the radius.

    A triangle's second difference is three spikes, so two running sums of those rebuild it.
    `rows` lists the source row for each position from 1 - radius up, which sets the end condition.
    `ends`, [before, after], gets the last output of each line in double precision.
    """
    before, _, after = source.shape
    scale, lead = 1.0 / (radius * radius), 2 * radius - 2
    if after == 1:
        line = np.zeros(rows.size + 2 * radius)
        middle, newest = line[radius:], line[2 * radius :]
        for b in range(before):
            for n in range(rows.size):
                newest[n] = source[b, np.uint64(rows[n]), 0]
            rise = height = 0.0
            for n in range(rows.size):
                rise += (newest[n] + line[n]) - 2.0 * middle[n]
                height += rise
                if n >= lead:
                    out[b, np.uint64(n - lead), 0] = scale * height
            ends[b, 0] = scale * height
        return
    slope, level, nothing = np.empty(STRIP), np.empty(STRIP), np.zeros(STRIP, source.dtype)
    for b in range(before):
        for start in range(0, after, STRIP):
            stop = min(start + STRIP, after)
            slope[:] = level[:] = 0.0
            for n in range(rows.size):
                x = source[b, rows[n], start:stop]
                y = source[b, rows[n - radius], start:stop] if n >= radius else nothing
                z = source[b, rows[n - 2 * radius], start:stop] if n >= 2 * radius else nothing
                result = out[b, max(n - lead, 0), start:stop]
                for a in range(stop - start):
                    slope[a] += (np.float64(x[a]) + z[a]) - 2.0 * y[a]
                    level[a] += slope[a]
                    result[a] = scale * level[a]
            for a in range(stop - start):
                ends[b, start + a] = scale * level[a]
