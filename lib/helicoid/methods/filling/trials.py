"""Trials: parts of the data with known samples withheld, shaped like the real gaps."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from operator import itemgetter

import numpy as np

from helicoid.arrays import Array, Mask, Shape
from helicoid.io.volumes import Window
from helicoid.methods.filling.pieces import Gappy, Piece
from helicoid.methods.regularization.inverse import read_between

TRIAL_SAMPLES = 400_000  # the most that a trial works on
# A quick trial takes a quarter of the data, but from so many samples to so many, and no fewer
# times than a few windows of kriging span.
QUICK, SHORTEST = (24_000, 60_000), 144
EVERY, PHASES = 9, (2, 5, 8)  # each trial withholds one live trace in so many
ENOUGH = 48  # withheld traces, after which no further trial is made
LOUDNESS = (1 / 2, 1 / 6, 5 / 6)  # the share of the energy that lies above each quick trial


@dataclass
class Trial:
    """A piece to fill, and what `read` should then find in the filled grid."""

    piece: Piece
    truth: Array
    read: Callable[[Array], Array]


def make_trials(piece: Piece, *, quick: bool) -> list[Trial]:
    """Up to three. `quick` ones of missing traces are small, and each takes other times."""
    data = piece.binned
    windows = _quick_windows(data) if quick else [_best_window(data, _cut_down(data.shape))] * 3
    if not lacks_traces(data[windows[0]]) and isinstance(piece, Gappy):
        return [_withholding(data[windows[0]], mask) for mask in _moved_holes(data[windows[0]])]
    trials, count = [], 0
    for phase, window in zip(PHASES, windows, strict=True):
        known = ~np.isnan(data[window])
        live = np.asarray(known.any(axis=-1))
        withheld = live & (np.cumsum(live).reshape(live.shape) % EVERY == phase)
        if not withheld.any():
            continue
        if isinstance(piece, Gappy):
            trials.append(_withholding(data[window], withheld[..., None] & known))
        else:
            cells = np.zeros(piece.shape, bool)
            cells[window[:-1]] = withheld
            left, out = (piece.part(window, each.flat[piece.cells]) for each in (~cells, cells))
            trials.append(Trial(left, out.traces, partial(read_between, places=out.places)))
        if (count := count + int(withheld.sum())) >= (2 * ENOUGH if quick else ENOUGH):
            break
    return trials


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
    return Trial(Gappy(np.where(mask, np.nan, data)), data[mask], itemgetter(mask))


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
    *sizes, times = data.shape
    room = min(max(data.size // 4, QUICK[0]), QUICK[1])
    length = min(max(room // math.prod(sizes), SHORTEST), times)
    # With more axes it takes more traces to show how they go along each.
    while math.prod(sizes) > max(room // length, 7 ** len(sizes)):
        sizes[int(np.argmax(sizes))] = 3 * max(sizes) // 4
    traces = _best_window(data, (*sizes, times))[:-1]
    power = np.nan_to_num(np.abs(data[traces]).astype(np.float64)).reshape(-1, times)
    energy = np.square(power / (power.max() or 1)).sum(axis=0).cumsum()
    middles = energy.searchsorted(np.array(LOUDNESS) * energy[-1])
    starts = (middles - length // 2).clip(0, times - length).tolist()
    return [(*traces, slice(start, start + length)) for start in starts]


def _moved_holes(data: Array) -> Iterator[Mask]:
    missing, random = np.isnan(data), np.random.default_rng(0)
    for _ in range(3):
        shift = [int(random.integers(size // 8, size - size // 8 + 1)) for size in missing.shape]
        moved = np.roll(missing, shift, tuple(range(missing.ndim))) & ~missing
        # Where the holes are many, a quarter of the known samples is enough to give up.
        moved &= np.cumsum(moved).reshape(moved.shape) <= np.count_nonzero(~missing) // 4
        if moved.any():
            yield moved
