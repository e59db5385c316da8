"""Convolution and division by a filter with a few taps at any lags, on flat arrays.

Each run of output is summed in registers over all taps, and written once. Lags are in ascending
order, and the taps have the type of the samples.
"""

from functools import partial
from typing import Any

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.jit import inlined, kernel
from helicoid.kernels.simd import LANES, add_product, lanes, load, store, zeros
from helicoid.kernels.threads import WORTH_A_THREAD, in_parts


@inlined
def _add_taps(source: Array, lags: Array, taps: Array, start: int, stop: int, out: Array) -> None:
    """out[i] += Σ taps[k] source[i - lags[k]] from start to stop, where taps may overhang."""
    for k in range(lags.size):
        first, tap = max(start, lags[k]), taps[k]
        # Unsigned indices spare the test for negative ones, which lets the loop vectorize.
        to, at = np.uint64(first), np.uint64(first - lags[k])
        for i in range(np.uint64(max(min(stop, source.size + lags[k]) - first, 0))):
            out[to + i] += tap * source[at + i]


def convolve(source: Array, lags: Array, taps: Array, out: Array) -> None:
    """out[i] = Σ taps[k] source[i - lags[k]], with zeros beyond the ends.

    Lags may be negative, so negated lags and conjugate taps give the adjoint.
    """
    size = out.size
    if size * lags.size < 2 * WORTH_A_THREAD:
        convolve_part(source, lags, taps, out, 0, size)
    else:
        in_parts(partial(convolve_part, source, lags, taps, out), size, size * lags.size)


@kernel
def convolve_part(source: Array, lags: Array, taps: Array, out: Array, low: int, high: int) -> None:
    """The outputs from `low` up to `high`. Each sums its taps in the same order, on any path."""
    run = lanes(out)
    first = min(max(lags[-1], low), high)
    last = first + max(min(out.size + lags[0], high) - first, 0) // (4 * run) * (4 * run)
    for i in range(first, last, 4 * run):
        a = b = c = d = zeros(out)
        for k in range(np.uint64(lags.size)):
            tap, at = taps[k], i - lags[k]
            a = add_product(a, tap, load(source, at))
            b = add_product(b, tap, load(source, at + run))
            c = add_product(c, tap, load(source, at + 2 * run))
            d = add_product(d, tap, load(source, at + 3 * run))
        store(out, i, a)
        store(out, i + run, b)
        store(out, i + 2 * run, c)
        store(out, i + 3 * run, d)
    for start, stop in ((low, first), (last, high)):
        for j in range(np.uint64(start), np.uint64(stop)):
            out[j] = 0
        _add_taps(source, lags, taps, start, stop, out)


@kernel
def _recur_columns(rows: Array, first: int, lags: Array, taps: Array) -> None:
    for i in range(first, rows.shape[1]):
        for k in range(lags.size):
            for row in range(len(rows)):
                rows[row, i] += taps[k] * rows[row, i - lags[k]]


def look_ahead(lags: Array, taps: Array, dtype: np.dtype) -> tuple[Array, Array, Array]:
    """Prepare the recursion y[i] = x[i] + Σ taps[k] y[i - lags[k]] to make a run at a time.

    A long lag reads finished output, like convolution. The short ones tie a run to itself, so they
    are solved here once, as a matrix: its rows are the run's response to each of the outputs just
    before it, and then to each of its own inputs. Returns the long lags, their taps and the matrix.
    """
    run = 1 if dtype.kind == "c" else LANES
    short = lags < run
    reach = int(lags[short].max(initial=0))
    response = np.eye(reach + run)
    if reach:
        _recur_columns(response, reach, lags[short], taps[short].real.astype(np.float64))
    return lags[~short], taps[~short].astype(dtype), response[:, reach:].astype(dtype, order="C")


@inlined
def _add_earlier_outputs(response: Array, reach: int, start: int, step: int, out: Array) -> None:
    """Finish the run at `start`. The newest output comes last, as it is the one to wait for."""
    run, total = lanes(out), load(out, start)
    first = start if step > 0 else start + run - 1
    for j in range(-reach, 0):
        given = out[np.uint64(first + step * j)]
        total = add_product(total, given, load(response, (reach + j) * run))
    store(out, start, total)


@inlined
def _divide_fours(
    source: Array,
    gain: float,
    lags: Array,
    taps: Array,
    response: Array,
    step: int,
    out: Array,
    begin: int,
    end: int,
) -> None:
    """Make the runs from `begin` to `end` four at a time, with the sums of `divide` in its order.

    Only the last step of a run must wait for the run before. Those steps lag by four runs, and
    are spread among the work on the next four, so that the processor never idles. No long lag may
    reach into those eight runs.
    """
    run = lanes(out)
    reach, stride, half = len(response) - run, step * run, lags.size // 2
    origin, lead = (0, 0) if step > 0 else (out.size - run, run - 1)
    for done in range(begin, end, 4 * run):
        i, waiting = origin + step * done, reach > 0 and done > begin
        a = add_product(zeros(out), gain, load(source, i))
        b = add_product(zeros(out), gain, load(source, i + stride))
        c = add_product(zeros(out), gain, load(source, i + 2 * stride))
        d = add_product(zeros(out), gain, load(source, i + 3 * stride))
        for part in range(2):
            if waiting:
                _add_earlier_outputs(response, reach, i + (part - 4) * stride, step, out)
            for k in range(np.uint64(part * half), np.uint64(lags.size if part else half)):
                tap, at = taps[k], i - lags[k]
                a = add_product(a, tap, load(out, at))
                b = add_product(b, tap, load(out, at + stride))
                c = add_product(c, tap, load(out, at + 2 * stride))
                d = add_product(d, tap, load(out, at + 3 * stride))
        _store_four(out, i, stride, a, b, c, d)
        if not reach:
            continue
        a = b = c = d = zeros(out)
        for part in range(2):
            if waiting:
                _add_earlier_outputs(response, reach, i + (part - 2) * stride, step, out)
            for j in range(part * run // 2, (part + 1) * run // 2):
                row, at = load(response, (reach + j) * run), i + lead + step * j
                a = add_product(a, out[np.uint64(at)], row)
                b = add_product(b, out[np.uint64(at + stride)], row)
                c = add_product(c, out[np.uint64(at + 2 * stride)], row)
                d = add_product(d, out[np.uint64(at + 3 * stride)], row)
        _store_four(out, i, stride, a, b, c, d)
    for done in range(end - 4 * run, end, run):
        _add_earlier_outputs(response, reach, origin + step * done, step, out)


@inlined
def _store_four(out: Array, start: int, stride: int, a: Any, b: Any, c: Any, d: Any) -> None:
    store(out, start, a)
    store(out, start + stride, b)
    store(out, start + 2 * stride, c)
    store(out, start + 3 * stride, d)


@kernel
def divide(
    source: Array, gain: float, lags: Array, taps: Array, response: Array, step: int, out: Array
) -> None:
    """Run a recursion from `look_ahead` on gain * source.

    With `step` -1 it runs backward, as the adjoint does; the lags are then negated, and the
    matrix has its columns reversed.
    """
    run, size = lanes(out), out.size
    reach = len(response) - run
    margin = max(reach, abs(lags[0]), abs(lags[-1])) if lags.size else reach
    spare = np.zeros(run, out.dtype)
    begin = end = -(-margin // run) * run
    if not lags.size or min(abs(lags[0]), abs(lags[-1])) >= 8 * run:
        end += max(size - begin, 0) // (4 * run) * (4 * run)
    done = -run
    while (done := done + run) < size:
        if done == begin < end:
            if step > 0:  # a constant lets the compiler fix the addresses
                _divide_fours(source, gain, lags, taps, response, 1, out, begin, end)
            else:
                _divide_fours(source, gain, lags, taps, response, -1, out, begin, end)
            done = end - run
            continue
        start = done if step > 0 else size - done - run
        first = start if step > 0 else start + run - 1  # in the order of the recursion
        if margin <= done <= size - run:
            total = add_product(zeros(out), gain, load(source, start))
            for k in range(np.uint64(lags.size)):
                total = add_product(total, taps[k], load(out, start - lags[k]))
            store(out, start, total)
            if reach:
                total = zeros(out)
                for j in range(run):
                    given = out[np.uint64(first + step * j)]
                    total = add_product(total, given, load(response, (reach + j) * run))
                # The newest output comes last, as it is the one to wait for.
                for j in range(-reach, 0):
                    given = out[np.uint64(first + step * j)]
                    total = add_product(total, given, load(response, (reach + j) * run))
                store(out, start, total)
            continue
        # Near the ends: the same, with every index checked.
        low, high = max(start, 0), min(start + run, size)
        for i in range(np.uint64(low), np.uint64(high)):
            out[i] = gain * source[i]
        _add_taps(out, lags, taps, low, high, out)
        if reach:
            total = zeros(out)
            for j in range(max(-reach, -done), high - low):
                total = add_product(total, out[first + step * j], load(response, (reach + j) * run))
            store(spare, 0, total)
            for j in range(low, high):
                out[j] = spare[j - start]
