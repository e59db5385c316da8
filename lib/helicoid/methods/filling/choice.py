"""Choosing how to fill, by withholding known samples and seeing what restores them best."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from operator import itemgetter

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.methods.basic.traces import live_traces
from helicoid.methods.filling.kriging import krige_traces
from helicoid.methods.filling.settings import FillSettings
from helicoid.operators.vectors import dot

Report = Callable[[str, float], None]
TRIAL_SAMPLES = 400_000  # the most that the trials work on
EVERY = 9  # a trial withholds one live trace in so many
ENOUGH = 48  # withheld traces, after which no further trial is made
BEHIND = 2  # a candidate drops out with so many times the squared error of the best
# Kriging stays unless its squared error is so many times the method's. On field data it nearly
# always helps, and a trial on a few traces can say otherwise by chance.
DOUBT = 1.25


@dataclass(frozen=True)
class Choice:
    """Settings, and how they did on withheld samples; NaN if none could be withheld.

    A trial scores only a few traces, so the real error may be some dB more or less.
    """

    settings: FillSettings
    error: float = math.nan
    """The root mean square."""
    snr: float = math.nan
    """In dB."""


def choose_fill(data: Array, wanted: FillSettings, progress: Report) -> Choice:
    """Try each candidate that agrees with `wanted` on a part of the data, and return the best.

    Kriging is then tried on the winner's results, unless a method was named without it.
    """
    sample = _trial_part(data)
    live = np.atleast_1d(live_traces(sample))
    candidates = wanted.candidates(data.ndim, sparse=not (live[1:] & live[:-1]).any())
    masks = [mask for mask in _withheld(np.isnan(sample)) if mask.any()]
    trials = [np.where(mask, np.nan, sample) for mask in masks]
    unit = float(np.abs(sample).max(initial=0, where=np.isfinite(sample))) or 1.0

    def misfit(results: Sequence[Array]) -> float:
        errors = [(each - sample)[mask] / unit for each, mask in zip(results, masks, strict=False)]
        return sum(dot(error, error) for error in errors) / sum(error.size for error in errors)

    if not (winner := _race(candidates, trials, misfit, progress)):
        return Choice(candidates[-1])
    settings, power = winner[0], misfit(winner[1])
    may_krige = wanted.method == "auto" and data.ndim > 1 and not np.iscomplexobj(data)
    if wanted.krige or may_krige:
        kriged = misfit(list(map(krige_traces, winner[1], map(live_traces, trials))))
        if wanted.krige or power != kriged < DOUBT * power:  # equal, if no trace is dead
            settings, power = replace(settings, krige=True), kriged
    signal = misfit([np.zeros_like(sample)] * len(winner[1]))
    snr = 10 * math.log10(signal / power) if signal and power else math.inf
    return Choice(settings, unit * math.sqrt(power), snr)


def _race(
    candidates: list[FillSettings],
    trials: list[Array],
    misfit: Callable[[Sequence[Array]], float],
    progress: Report,
) -> tuple[FillSettings, list[Array]] | None:
    """The best candidate and its fills, before any kriging. One far behind makes no more trials."""
    running: list[tuple[FillSettings, list[Array]]] = [(each, []) for each in candidates]
    for done, trial in enumerate(trials):
        for place, (settings, results) in enumerate(running):
            progress("Choosing a method", (done + place / len(running)) / len(trials))
            # A candidate may not suit these data. If none does, the real fill will say why.
            with suppress(ValueError, FloatingPointError):
                results.append(replace(settings, krige=False).apply(trial))
        scored = [(misfit(entry[1]), entry) for entry in running if len(entry[1]) > done]
        if not scored:
            break  # the leader of the earlier trials stands
        scored.sort(key=itemgetter(0))
        running = [entry for power, entry in scored if power <= BEHIND * scored[0][0]]
    return running[0] if running and running[0][1] else None


def _trial_part(data: Array) -> Array:
    """The block of bounded size that has the most of both signal and gaps."""
    sizes = list(data.shape)
    while math.prod(sizes) > TRIAL_SAMPLES:
        # Time has more samples to spare than the axes of traces do.
        longest = int(np.argmax([*sizes[:-1], sizes[-1] / 4]))
        sizes[longest] = -(-3 * sizes[longest] // 4)
    if sizes == list(data.shape):
        return data
    starts = [
        sorted({*range(0, n - size, size), n - size})
        for n, size in zip(data.shape, sizes, strict=True)
    ]
    corners = np.stack(np.meshgrid(*starts, indexing="ij"), axis=-1).reshape(-1, data.ndim)
    return max((data[tuple(map(slice, corner, corner + sizes))] for corner in corners), key=promise)


def promise(block: Array) -> float:
    """How much a trial on this block would tell: nothing without gaps, or without signal."""
    known = block[np.isfinite(block)]
    share = known.size / block.size
    spread = np.std(known.astype(np.result_type(known, float))) if known.size else 0.0
    return share * (1 - share) * float(spread)


def _withheld(missing: Mask) -> Iterator[Mask]:
    """Masks of known samples, shaped like the gaps: whole traces, or the holes moved elsewhere."""
    dead = np.asarray(missing.all(axis=-1))
    if missing.ndim > 1 and 2 * dead.sum() * missing.shape[-1] >= missing.sum():
        rank, count = np.cumsum(~dead).reshape(dead.shape), 0
        for phase in (2, 5, 8):
            traces = ~dead & (rank % EVERY == phase)
            yield traces[..., None] & ~missing
            if (count := count + int(traces.sum())) >= ENOUGH:
                return
        return
    random = np.random.default_rng(0)
    for _ in range(3):
        shift = [int(random.integers(size // 8, size - size // 8 + 1)) for size in missing.shape]
        moved = np.roll(missing, shift, tuple(range(missing.ndim))) & ~missing
        # Where the holes are many, a quarter of the known samples is enough to give up.
        order = np.cumsum(moved).reshape(moved.shape)
        yield moved & (order <= np.count_nonzero(~missing) // 4)
