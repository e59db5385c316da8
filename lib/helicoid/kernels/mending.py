"""Mending the outputs of running sums, on real arrays shaped (before, along, after).

A running sum carries the rounding of a strong burst, or a NaN, to the end of its line. These loops
sum each window from its own samples alone, and replace an output that is off by more than
`tolerance` times the same mean of their magnitudes. All other outputs keep their bits.
"""

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel

ROUNDING = 2.0**-52


@kernel
def _boxes(line: Array, length: int, heads: Array) -> None:
    """In place, line[i] = Σ line[i : i + length], wherever that is a whole window.

    Blocks of this length are summed from both ends, and a window is the tail of one block and the
    head of the next (van Herk, 1992). Nothing is subtracted. Each row of `line` is a value and its
    magnitude, and `heads` is work space.
    """
    count = len(line)
    for start in range(0, count, length):
        stop, value, size = min(start + length, count), 0.0, 0.0
        for i in range(start, stop):
            heads[i, 0], heads[i, 1] = value, size
            value, size = value + line[i, 0], size + line[i, 1]
        if stop - start < length:
            heads[stop, 0], heads[stop, 1] = value, size
        else:
            heads[stop, 0] = heads[stop, 1] = 0.0
        value = size = 0.0
        for i in range(stop - 1, start - 1, -1):
            value, size = value + line[i, 0], size + line[i, 1]
            line[i, 0], line[i, 1] = value, size
    for i in range(count - length + 1):
        line[i, 0] += heads[i + length, 0]
        line[i, 1] += heads[i + length, 1]


@kernel
def mend_boxes(
    source: Array, rows: Array, length: int, passes: int, tolerance: float, lines: Array, out: Array
) -> None:
    """Mend the marked `lines` of `out`: means of `length` samples, taken `passes` times over.

    `rows` lists the source row for each position, and -1 stands for a zero.
    """
    line, heads = np.empty((rows.size, 2)), np.empty((rows.size + 1, 2))
    scale = 1.0 / float(length) ** passes
    for b in range(lines.shape[0]):
        for a in range(lines.shape[1]):
            if not lines[b, a]:
                continue
            for n in range(rows.size):
                value = source[b, rows[n], a] if rows[n] >= 0 else 0.0
                line[n, 0], line[n, 1] = value, abs(value)
            for done in range(passes):
                _boxes(line[: rows.size - done * (length - 1)], length, heads)
            for n in range(out.shape[1]):
                mean, size = scale * line[n, 0], scale * line[n, 1]
                if not abs(out[b, n, a] - mean) <= tolerance * size < np.inf:
                    out[b, n, a] = mean


@inlined
def _is_faint(given: float, found: float, radius: int, limit: float) -> bool:
    """Whether two lower bounds on the size of a window are both under the limit."""
    return (abs(found) < limit) & (abs(given) < radius * limit)


@kernel
def drifting_lines(
    source: Array, rows: Array, radius: int, out: Array, ends: Array, tolerance: float
) -> Array:
    """Mark the lines on which the running triangle may need mending.

    Its error builds up along a line, so the last output is summed again from its own samples. The
    line is marked if that error is not small beside every window.
    """
    before, count, after = source.shape
    marks, scale = np.zeros((before, after), np.bool_), 1.0 / (radius * radius)
    total, limit = np.empty(after), np.empty(after)
    for b in range(before):
        total[:] = limit[:] = 0.0
        for j in range(1 - radius, radius):
            row, weight = np.uint64(rows[count + radius - 2 + j]), scale * (radius - abs(j))
            for a in range(after):
                total[a] += weight * source[b, row, a]
                limit[a] += weight * abs(source[b, row, a])
        for a in range(after):
            # The error may have been larger on the way, and rounding may hide some of it here.
            limit[a] = 4 * (abs(ends[b, a] - total[a]) + ROUNDING * limit[a]) / tolerance
            marks[b, a] = not limit[a] < np.inf
        if after == 1:
            given, found, faint = source[b].reshape(-1), out[b].reshape(-1), 0
            for n in range(count):
                faint += _is_faint(given[n], found[n], radius, limit[0])
            marks[b, 0] |= faint > 0
            continue
        for n in range(count):
            for a in range(after):
                marks[b, a] |= _is_faint(source[b, n, a], out[b, n, a], radius, limit[a])
    return marks
