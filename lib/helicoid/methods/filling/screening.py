"""Finding bad traces, and the gains that balance the others.

A trace is suspect if it is much louder than its neighbours, or has another spectrum than most. It
is bad if it also fails to resemble them: one that only has the wrong gain is balanced, and used.
A trace that is far weaker than its neighbours is bad too.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import fft

from helicoid.arrays import Array, Mask

NEIGHBOURS = 8
LOUD = 4  # times the RMS or the peak of its neighbours
WEAKER = 6  # times under the RMS of its neighbours
ODD = 2  # times the usual ratio of the RMS of a trace's differences to its own, or as much under
# The share of the usual correlation with neighbours that clears a loud trace, and an odd one.
LIKE_IF_LOUD, LIKE_IF_ODD = 0.8, 0.5
SPIKY = 0.02  # the share of a trace's samples that may be spikes; with more it is noisy
# A trace gets its own gain if it exceeds its neighbours by the first factor, or if half of all
# traces differ from theirs by the second.
STRAY, RAGGED = 3, 1.3
UNEVEN = 10  # the ratio of strengths from which a smooth trend is balanced
FEW = 1500  # traces, whose neighbours are found sooner than SciPy's tree is imported
FAINTEST = 0.1  # of the median strength: quieter zones are raised no further
# What programs write for "no value".
NULLS = [999.25, 999, 9999, 99999, 999999, 9999999, 1e20, 1e30, 1e32, 1e35, 1e36, 1e37, 1e38]
NULLS += [9.96921e36, 1.70141e38, 3.4028235e38]
_NULLS = np.array([*NULLS, *(-each for each in NULLS), -32768], np.float32)
SPIKES, NOISE, NULL, WEAK = "spikes", "noise", "null values", "almost no signal"


def measure(traces: Array) -> Array:
    """A row for each trace: its RMS, its peak, the RMS of its differences, and any null value.

    The first three leave out NaN and that value, which is 0 if there is none. A fifth column says
    whether the value fills runs of samples.
    """
    values, found = traces.astype(np.float64), np.zeros((len(traces), 5))
    with np.errstate(over="ignore"):
        for end in (np.fmax.reduce(values, axis=1), np.fmin.reduce(values, axis=1)):
            found[:, 3] = np.where(np.isin(end.astype(np.float32), _NULLS), end, found[:, 3])
    found[(values == -999.25).any(axis=1), 3] = -999.25
    rows = np.flatnonzero(found[:, 3])
    null = values[rows] == found[rows, 3:4]
    found[rows, 4] = (null[:, 2:] & null[:, 1:-1] & null[:, :-2]).sum(axis=1) > 0.02 * null.shape[1]
    values[rows] = np.where(null, np.nan, values[rows])
    found[:, 1] = np.nan_to_num(np.fmax.reduce(np.abs(values), axis=1))
    values /= np.where(found[:, 1:2] > 0, found[:, 1:2], 1)
    found[:, 0], found[:, 2] = (found[:, 1] * _rms(each) for each in (values, np.diff(values)))
    return found


def _rms(rows: Array) -> Array:
    missing = np.isnan(rows)
    squares = np.square(rows)
    squares[missing] = 0
    return np.asarray(np.sqrt(squares.sum(axis=1) / np.maximum((~missing).sum(axis=1), 1)))


@dataclass
class Screen:
    """What was found, with an entry for each live trace."""

    bad: dict[str, Mask]
    """The traces that have each kind of fault."""
    limits: Array
    """Larger samples are bad; negative if the whole trace is."""
    nulls: Array
    """The value that stands for no sample, or NaN."""
    gains: Array
    """What each trace is divided by."""
    trend: Array
    """The gain that a trace in its place would be expected to have."""

    @property
    def matters(self) -> bool:
        """Whether balancing would change anything."""
        return bool(any(each.any() for each in self.bad.values()) or (self.gains != 1).any())

    def rejects(self, traces: Array, rows: Array) -> Mask:
        """The bad samples of these traces."""
        return np.asarray(
            (np.abs(traces) > self.limits[rows, None]) | (traces == self.nulls[rows, None])
        )


def screen(places: Array, measures: Array, read: Callable[[int], Array]) -> Screen:
    """Judge traces by their `measure`, and by the samples of the few that are in doubt."""
    strength, peak, roughness, null, in_runs = measures.T.copy()
    count, some = len(places), strength > 0
    far_out = np.abs(null) > LOUD * (np.median(peak[some]) if some.any() else np.inf)
    # Among whole numbers of that size, 999 may be just another, and -32768 one that was clipped.
    is_null = far_out | ((in_runs > 0) & (null != -32768) & (some.any() | (null == -999.25)))
    limits = np.where(is_null & ~some, -1, np.inf)
    bad = {SPIKES: np.zeros(count, bool), NOISE: np.zeros(count, bool), NULL: is_null}
    found = Screen(bad, limits, np.where(is_null, null, np.nan), np.ones(count), np.ones(count))
    if some.sum() <= NEIGHBOURS:
        return found
    near = _neighbours(places, some)
    usual_strength, usual_peak = _upper_median(strength, near), _upper_median(peak, near)
    # Where an event leaves the record, a trace may be many times the next, and both be nothing.
    usual_peak = np.maximum(usual_peak, FAINTEST * np.median(peak[some]))
    usual_strength = np.maximum(usual_strength, FAINTEST * np.median(strength[some]))
    loud = (strength > LOUD * usual_strength) | (peak > LOUD * usual_peak)
    pitch = roughness / np.where(some, strength, 1)
    usual_pitch = np.median(pitch[some])
    odd = (pitch > ODD * usual_pitch) | (ODD * pitch < usual_pitch)
    odd &= strength > FAINTEST * np.median(strength[some])

    def samples(row: int) -> Array:
        trace = read(row).astype(np.float64)
        return np.nan_to_num(np.where(trace == null[row], 0, trace))

    def likeness(row: int) -> float:
        others = sorted(near[row], key=lambda other: loud[other])[:2]
        return _correlation(samples(row), np.array([samples(other) for other in others]))

    calm = np.flatnonzero(some & ~loud & ~odd)
    if (loud | odd).any() and calm.size:
        usual = np.median([likeness(row) for row in calm[:: 1 + calm.size // 24]])
        for row in np.flatnonzero(loud | odd).tolist():
            if likeness(row) >= (LIKE_IF_LOUD if loud[row] else LIKE_IF_ODD) * usual:
                continue
            trace, limit = samples(row), 2 * usual_peak[row]
            over = np.abs(trace) > limit
            rest = _rms(np.where(over, np.nan, trace)[None])[0]
            few = over.sum() <= max(SPIKY * trace.size, 3)
            if peak[row] > LOUD * usual_peak[row] and few and rest < 2 * usual_strength[row]:
                bad[SPIKES][row], limits[row], strength[row] = True, limit, rest
            else:
                bad[NOISE if np.ptp(trace) else NULL][row], limits[row] = True, -1
    bad[WEAK] = some & _too_weak(strength, near)
    limits[bad[WEAK]] = -1
    good = (strength > 0) & (limits > 0)
    if good.sum() > NEIGHBOURS:
        near = near if (good == some).all() else _neighbours(places, good)
        found.gains, found.trend = _gains(strength, good, near)
    return found


def _neighbours(places: Array, among: Mask) -> Array:
    """For each place the nearest others of those chosen, the nearest first."""
    rows = np.flatnonzero(among).astype(np.int32)
    if len(places) <= FEW:
        distances = sum(np.square(np.subtract.outer(each, each[rows])) for each in places.T)
        nearest = rows[np.argsort(distances, axis=1, kind="stable")[:, : NEIGHBOURS + 1]]
        return np.where(among[:, None], nearest[:, 1:], nearest[:, :-1])
    from scipy.spatial import KDTree

    tree, found = KDTree(places[rows]), np.empty((len(places), NEIGHBOURS), np.int32)
    for first in range(0, len(places), 1 << 16):
        part = slice(first, first + (1 << 16))
        nearest = rows[tree.query(places[part], NEIGHBOURS + 1)[1]]
        found[part] = np.where(among[part, None], nearest[:, 1:], nearest[:, :-1])
    return found


def _upper_median(values: Array, near: Array) -> Array:
    """At a step between loud and quiet traces, it sides with the loud ones."""
    return np.asarray(np.sort(values[near], axis=1)[:, NEIGHBOURS // 2])


def _too_weak(strength: Array, near: Array) -> Mask:
    """A failed channel is weak all at once. Where events cancel or end, traces fade by degrees."""
    usual = np.sort(strength[near], axis=1)[:, NEIGHBOURS // 2 - 1]
    beside = strength[near[:, :4]] / usual[:, None].clip(min=1e-300)
    fading = ((beside > 1 / WEAKER) & (beside < 0.7)).any(axis=1)
    return np.asarray(
        (WEAKER * strength < usual) & ~fading & (usual > FAINTEST * np.median(strength))
    )


def _correlation(trace: Array, others: Array) -> float:
    """The best with any of the others, at any lag up to a quarter of their length."""
    rows = np.vstack([trace, others])
    rows /= np.abs(rows).max(axis=1, keepdims=True) + 1e-300
    rows -= rows.mean(axis=1, keepdims=True)
    rows /= np.sqrt(np.sum(rows**2, axis=1, keepdims=True)) + 1e-300
    reach = trace.size // 4
    size = fft.next_fast_len(trace.size + reach, real=True)
    spectra = fft.rfft(rows, size)
    lagged = np.roll(fft.irfft(spectra[1:] * spectra[0].conj(), size), reach, axis=1)
    return round(float(np.abs(lagged[:, : 2 * reach + 1]).max()), 6)


def _gains(strength: Array, good: Mask, near: Array) -> tuple[Array, Array]:
    """The gain of each trace, and the trend of the gains; all 1 if the traces are even enough.

    Small differences between traces belong to the events, and the methods predict them. So does
    some of a smooth decay with offset: taking out half of it, in decibels, fills best.
    """
    own = np.where(good, strength, strength[near[:, 0]]) / np.median(strength[good])
    medians = np.median(np.column_stack([own, own[near[:, :6]]]), axis=1)
    trend = np.maximum(medians, FAINTEST)
    ratios = np.where(good & (medians > FAINTEST), own, np.maximum(own, trend)) / trend
    stray = np.maximum(ratios, 1 / ratios)
    if np.median(stray[good]) < RAGGED:
        ratios = np.where(ratios > STRAY, ratios, 1)
    if (trend[near[:, :2]].max(axis=1) / trend)[good].max() < LOUD:  # there is no step
        low, high = np.quantile(trend[medians >= min(FAINTEST, medians.max())], [0.02, 0.98])
        roots = np.sqrt(np.sqrt(trend))
        smooth = np.square((roots + roots[near[:, :4]].sum(axis=1)) / 5)
        trend = smooth if high > UNEVEN * low else np.ones_like(trend)
    return trend * ratios, trend
