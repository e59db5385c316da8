"""Choosing how to fill, by withholding known samples and seeing what restores them best."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.methods.fill_settings import FillSettings
from helicoid.operators.vectors import dot

Report = Callable[[str, float], None]
TRIAL_SAMPLES = 400_000  # the most that the trials work on
EVERY = 9  # a trial withholds one live trace in so many
ENOUGH = 48  # withheld traces, after which no further trial is made


@dataclass(frozen=True)
class Choice:
    """Settings, and how they did on withheld samples; NaN if none could be withheld.

    The trial has wider gaps than the data have, so the real error tends to be smaller.
    """

    settings: FillSettings
    error: float = math.nan
    """The root mean square."""
    snr: float = math.nan
    """In dB."""


def choose_fill(data: Array, wanted: FillSettings, progress: Report) -> Choice:
    """Try each candidate that agrees with `wanted` on a part of the data, and return the best."""
    candidates, sample = wanted.candidates(data.ndim), _trial_part(data)
    trials = [mask for mask in _withheld(np.isnan(sample)) if mask.any()]
    truth = np.concatenate([sample[mask] for mask in trials] or [np.empty(0)])
    scored = []
    for done, settings in enumerate(candidates * bool(trials)):
        progress("Choosing a method", done / len(candidates))
        try:
            found = [settings.apply(np.where(mask, np.nan, sample))[mask] for mask in trials]
        except (ValueError, FloatingPointError):
            continue  # it does not suit these data; if none does, the real fill will say why
        error = np.concatenate(found) - truth
        scored.append((dot(error, error) / error.size, done))
    if not scored:
        return Choice(candidates[-1])
    power, best = min(scored)
    signal = dot(truth, truth) / truth.size
    snr = 10 * math.log10(signal / power) if signal and power else math.inf
    return Choice(candidates[best], math.sqrt(power), snr)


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
    return (
        share * (1 - share) * float(np.std(known, dtype=np.result_type(known, float)))
        if known.size
        else 0.0
    )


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
