"""How wide the gaps are, and which of them need trials of their own.

A live trace that is withheld leaves a gap like the real ones only if those fell at random. A
cluster of dead traces is harder to fill than any such trial would show.
"""

from dataclasses import dataclass

import numpy as np

from helicoid.arrays import Array, Mask, Shape

COMMONER = 3  # times as common among real gaps as in a trial, for a width to get its own
RAREST = 0.02  # of the missing traces, for any width but the widest
EVEN = 0.85  # the share of the steps between live traces that must be the same
MOST = 3  # kinds of gap with their own trials


@dataclass(frozen=True)
class Gaps:
    """The gaps of about one width."""

    narrowest: int
    widest: int
    share: float
    """Of the missing traces."""
    box: Shape = ()
    """The size of a usual one along each axis; none if withholding single traces shows them."""


def gap_kinds(live: Mask, wanted: Mask) -> list[Gaps]:
    """The kinds among the `wanted` traces that are not live, from the narrowest on."""
    missing = wanted & ~live
    if not (missing.any() and live.any()):
        return []
    extents = gap_extents(live)
    widths = extents.min(axis=0)
    octaves = np.frexp(np.float32(widths - 1))[1]  # widths of 1, 2, 3 to 4, 5 to 8 and so on
    real = np.bincount(octaves[missing]) / missing.sum()
    tried = np.bincount(octaves[live], minlength=real.size) / live.sum()
    # Among evenly spaced traces, a trial has wider gaps than the real ones already.
    first = max(int(np.median(octaves[live])) + 1, 1)
    own = [
        octave
        for octave in range(first, real.size)
        if real[octave] > COMMONER * tried[octave]
        and (real[octave] > RAREST or octave == real.size - 1)
    ]
    kinds = []
    for octave in own[: -MOST - 1 : -1]:
        chosen = missing & (octaves >= octave)
        found = widths[chosen]
        usual = np.argsort(found, kind="stable")[found.size // 2]
        box = tuple(np.minimum(extents[:, chosen][:, usual], live.shape).tolist())
        share = found.size / int(np.sum(wanted & ~live))
        kinds.append(Gaps(int(found.min()), int(found.max()), share, box))
        missing &= ~chosen
    if missing.any():
        share = 1 - sum(kind.share for kind in kinds)
        kinds.append(Gaps(int(widths[missing].min()), int(widths[missing].max()), share))
    return kinds[::-1]


def evenly_spaced(live: Mask) -> bool:
    """Whether along some axis most live traces are the same few steps apart, as if decimated."""
    for axis in range(live.ndim):
        lines = np.moveaxis(live, axis, -1)
        before = _last_live(lines)
        steps = (np.arange(lines.shape[-1]) - before)[lines & (before >= 0)]
        if steps.size > 4 and np.bincount(steps, minlength=3)[2:].max() > EVEN * steps.size:
            return True
    return False


def gap_extents(live: Mask) -> Array:
    """[axis, traces...]: the length of the gap that each trace is in, or would leave.

    A gap at an edge is filled from one side only, and so counts double.
    """
    extents = []
    for axis, size in enumerate(live.shape):
        lines = np.moveaxis(live, axis, -1)
        before, after = _last_live(lines), size - 1 - _last_live(lines[..., ::-1])[..., ::-1]
        sides = (before >= 0).astype(np.int32) + (after < size)
        length = after - before - 1
        length = np.where(sides == 2, length, np.where(sides, 2 * length, 2 * max(live.shape)))
        extents.append(np.moveaxis(length, -1, axis))
    return np.array(extents)


def _last_live(lines: Mask) -> Array:
    """The index of the last live trace before each, or -1."""
    found = np.full(lines.shape, -1, np.int32)
    index = np.arange(lines.shape[-1] - 1, dtype=np.int32)
    found[..., 1:] = np.maximum.accumulate(np.where(lines[..., :-1], index, -1), axis=-1)
    return found
