"""Trials: parts of the data with known samples withheld, shaped like the real gaps."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from operator import itemgetter

import numpy as np
from scipy import ndimage

from helicoid.arrays import Array, Mask, Shape
from helicoid.io.volumes import Window
from helicoid.methods.basic.traces import live_traces
from helicoid.methods.filling.gaps import gap_extents
from helicoid.methods.filling.pieces import Gappy, Piece
from helicoid.methods.regularization.inverse import read_between

TRIAL_SAMPLES = 400_000  # the most that a trial works on
# A quick trial takes a quarter of the data, but from so many samples to so many, and no fewer
# times than a few windows of kriging span.
QUICK, SHORTEST = (24_000, 60_000), 144
EVERY, PHASES = 9, (2, 5, 8)  # each trial withholds one live trace in so many
ENOUGH = 48  # withheld traces, after which no further trial is made
APART = 4  # traces between the boxes that a trial withholds
LOUDNESS = (1 / 2, 1 / 6, 5 / 6)  # the share of the energy that lies above each quick trial


@dataclass
class Trial:
    """A piece to fill, and what `read` should then find in the filled grid."""

    piece: Piece
    truth: Array
    read: Callable[[Array], Array]
    lengths: Array
    """How many of those samples belong to each trace that has any."""


def make_trials(piece: Piece, *, quick: bool, lines: bool = False) -> list[Trial]:
    """Up to three. `quick` ones of missing traces are small, and each takes other times.

    With `lines`, they withhold whole lines of traces if that is what the data lack.
    """
    data = piece.binned
    windows = _quick_windows(data) if quick else [_best_window(data, _cut_down(data.shape))] * 3
    if not lacks_traces(data[windows[0]]) and isinstance(piece, Gappy):
        return [_withholding(data[windows[0]], mask) for mask in _moved_holes(data[windows[0]])]
    trials, count = [], 0
    for phase, window in zip(PHASES, windows, strict=True):
        known = ~np.isnan(data[window])
        live = np.asarray(known.any(axis=-1))
        units = live.any(axis=_missing_lines(live) if lines else (), keepdims=True)
        turn = phase if units.size == live.size else phase * min(units.sum(), EVERY) // EVERY
        withheld = live & (np.cumsum(units).reshape(units.shape) % EVERY == turn)
        if not withheld.any():
            continue
        if isinstance(piece, Gappy):
            trials.append(_withholding(data[window], withheld[..., None] & known))
        else:
            cells = np.zeros(piece.shape, bool)
            cells[window[:-1]] = withheld
            left, out = (piece.part(window, each.flat[piece.cells]) for each in (~cells, cells))
            lengths = np.full(len(out.traces), out.traces.shape[1])
            trials.append(
                Trial(left, out.traces, partial(read_between, places=out.places), lengths)
            )
        if (count := count + int(withheld.sum())) >= (2 * ENOUGH if quick else ENOUGH):
            break
    return trials


def _missing_lines(live: Mask) -> Shape:
    """The axes along which most missing traces make up whole lines, beside lines that are whole."""
    axes = []
    for axis in range(live.ndim if live.ndim > 1 else 0):
        counts = live.sum(axis=axis)
        in_lines = np.sum(counts == 0) * live.shape[axis]
        if 2 * in_lines > np.sum(~live) and np.mean(counts[counts > 0]) > 0.75 * live.shape[axis]:
            axes.append(axis)
    return tuple(axes[: live.ndim - 1])


def gap_trials(data: Array, box: Shape, count: int) -> tuple[list[Trial], float]:
    """Quick trials that withhold boxes of traces, near the real gaps but apart from them.

    Where live traces leave no room, the boxes are smaller. Also returns by what factor.
    """
    live, wanted = live_traces(data), min(box)
    widths = gap_extents(live).min(axis=0)
    wide = ~live & (2 * widths > wanted)
    density = live.sum() / max(np.sum(~wide), 1)
    # A box that spans an axis is a line, and needs no live trace at its ends.
    spans = [n >= size for n, size in zip(box, live.shape, strict=True)]
    spans = spans if not all(spans) else [False] * len(spans)
    while True:
        box = tuple(
            size if span else max(min(n, size - 2), 1)
            for n, size, span in zip(box, live.shape, spans, strict=True)
        )
        inside, rim, around = (_share(live, box, spans, margin) for margin in (0, 1, 4))
        room = (_share(wide, box, spans, 1) == 0) & (inside > 0.5 * density)
        if room.any() or min(box) == 1:
            break
        box = tuple(n if span else max(3 * n // 4, 1) for n, span in zip(box, spans, strict=True))
    centres = np.ix_(*(np.arange(size) + n // 2 for size, n in zip(room.shape, box, strict=True)))
    distance = ndimage.distance_transform_cdt(~wide)[centres]
    merit = np.where(room, 4 * rim + 2 * around - 0.3 * distance / max(live.shape), -np.inf)
    trials, sizes = [], _quick_sizes(data)
    for number in range(count if room.any() else 0):
        withheld, free = np.zeros_like(live), merit.copy()
        corner = np.array(np.unravel_index(free.argmax(), free.shape))
        reach = np.minimum(np.maximum(sizes[:-1], 3 * np.array(box)), live.shape)
        first = (corner + (box - reach) // 2).clip(0, live.shape - reach)
        traces = tuple(map(slice, first, first + reach))
        free[~_marked(free.shape, first, first + reach - box + 1)] = -np.inf
        while free.max() > -np.inf and (
            not withheld.any() or EVERY * withheld.sum() < reach.prod()
        ):
            corner = np.array(np.unravel_index(free.argmax(), free.shape))
            withheld |= _marked(live.shape, corner, corner + box)
            free[_marked(free.shape, corner - box - APART, corner + box + APART + 1)] = -np.inf
            merit[_marked(free.shape, corner - box + 1, corner + box)] -= 1
        part = data[traces]
        part = part[..., _loud_times(part, sizes[-1])[number]]
        mask = withheld[traces][..., None] & ~np.isnan(part)
        trials += [_withholding(part, mask)] if mask.any() else []
    return trials, min(min(box) / wanted, 1)


def _share(chosen: Mask, box: Shape, spans: list[bool], margin: int) -> Array:
    """The share of chosen traces in a box with a margin, for each place of the box's corner."""
    total = np.pad(chosen, [(0, 0) if span else (margin, margin) for span in spans]).astype(int)
    size = 1
    for axis, (n, span) in enumerate(zip(box, spans, strict=True)):
        n += 0 if span else 2 * margin
        sums = np.insert(np.moveaxis(total, axis, 0).cumsum(axis=0), 0, 0, axis=0)
        total, size = np.moveaxis(sums[n:] - sums[:-n], 0, axis), size * n
    return np.asarray(total / size)


def _marked(shape: Shape, starts: Array, stops: Array) -> Mask:
    found = np.zeros(shape, bool)
    found[tuple(map(slice, np.maximum(starts, 0), stops))] = True
    return found


def lacks_traces(data: Array) -> bool:
    """Whether most of the missing samples make up whole traces."""
    missing = np.isnan(data)
    return bool(data.ndim > 1 and 2 * missing.all(axis=-1).sum() * data.shape[-1] >= missing.sum())


def promise(block: Array) -> float:
    """How much a trial on this block would tell: nothing without gaps, or without signal."""
    known = block[np.isfinite(block)]
    share = known.size / block.size
    spread = np.std(known.astype(np.result_type(known, float))) if known.size else 0.0
    return share * (1 - share) * float(spread)


def _withholding(data: Array, mask: Mask) -> Trial:
    lengths = np.ravel(mask.sum(axis=-1))
    piece = Gappy(np.where(mask, np.nan, data))
    return Trial(piece, data[mask], itemgetter(mask), lengths[lengths > 0])


def _cut_down(shape: Shape) -> Shape:
    sizes = list(shape)
    while math.prod(sizes) > TRIAL_SAMPLES:
        # Time has more samples to spare than the axes of traces do.
        longest = int(np.argmax([*sizes[:-1], sizes[-1] / 4]))
        sizes[longest] = -(-3 * sizes[longest] // 4)
    return tuple(sizes)


def _best_window(data: Array, sizes: Shape) -> Window:
    """The window of these sizes that has the most of both signal and gaps."""
    cuts = [
        [slice(at, at + size) for at in sorted({*range(0, n - size, size), n - size})]
        for n, size in zip(data.shape, sizes, strict=True)
    ]
    return max(product(*cuts), key=lambda window: promise(data[window]))


def _quick_windows(data: Array) -> list[Window]:
    *sizes, length = _quick_sizes(data)
    traces = _best_window(data, (*sizes, data.shape[-1]))[:-1]
    return [(*traces, times) for times in _loud_times(data[traces], length)]


def _quick_sizes(data: Array) -> Shape:
    *sizes, times = data.shape
    room = min(max(data.size // 4, QUICK[0]), QUICK[1])
    length = min(max(room // math.prod(sizes), SHORTEST), times)
    # With more axes it takes more traces to show how they go along each.
    while math.prod(sizes) > max(room // length, 7 ** len(sizes)):
        sizes[int(np.argmax(sizes))] = 3 * max(sizes) // 4
    return (*sizes, length)


def _loud_times(traces: Array, length: int) -> list[slice]:
    times = traces.shape[-1]
    power = np.nan_to_num(np.abs(traces).astype(np.float64)).reshape(-1, times)
    energy = np.square(power / (power.max() or 1)).sum(axis=0).cumsum()
    middles = energy.searchsorted(np.array(LOUDNESS) * energy[-1])
    starts = (middles - length // 2).clip(0, times - length).tolist()
    return [slice(start, start + length) for start in starts]


def _moved_holes(data: Array) -> Iterator[Mask]:
    missing, random = np.isnan(data), np.random.default_rng(0)
    for _ in range(3):
        shift = [int(random.integers(size // 8, size - size // 8 + 1)) for size in missing.shape]
        moved = np.roll(missing, shift, tuple(range(missing.ndim))) & ~missing
        # Where the holes are many, a quarter of the known samples is enough to give up.
        moved &= np.cumsum(moved).reshape(moved.shape) <= np.count_nonzero(~missing) // 4
        if moved.any():
            yield moved
