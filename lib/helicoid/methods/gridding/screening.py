"""Which readings are bad, and which only stand out.

The normalized median test of Westerweel and Scarano (2005) finds the suspects. It cannot tell a
fault from a sharp anomaly, so a suspect is spared if other readings bear it out, or if the values
are amounts such as rain, in which a lone high one is usual.
"""

import math
from dataclasses import dataclass

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.kernels.threads import thread_count
from helicoid.methods.gridding.neighbours import tree_of

NEIGHBOURS = 12
# The neighbour, by distance from their median, that gives their spread: 3 may be bad.
SPREAD_RANK = 8
WILD = 6.0  # a reading this many spreads from its neighbours' median is a suspect
WITNESSES = 6  # the nearest neighbours, which a real anomaly disturbs too
DISTURBED, FAINTEST = 4.0, 0.015  # by so many spreads, and by this share of its height
LARGEST_AMOUNT = 30  # times the ninth decile, beyond which even rain is a fault
LONGEST_STEP = 10  # times the usual one, between two rows of one track
STEEP = 6.0  # times the misfit of its neighbours to their plane, from which a reading is bad
CHUNK = 1 << 16


@dataclass(frozen=True)
class Screening:
    """The verdict on each reading."""

    wild: Mask
    spared: Mask
    """The suspects that are real."""
    thresholds: Array
    """The misfit up to which a reading counts in full."""
    peaks: Array
    """For each sharp anomaly, a row: its top reading, and then those around it, by distance."""
    noise: float = 0.0
    """The usual spread among neighbours."""
    sloping: bool = False
    """Whether a reading was set aside only because of the slope around it."""

    @classmethod
    def trusting(cls, count: int) -> "Screening":
        """The verdict that all is well."""
        nothing = np.zeros(count, bool)
        return cls(nothing, nothing, np.full(count, np.inf), np.zeros((0, 1), int))


def screen(
    places: Array, values: Array, step: float | None = None, slopes: bool = False
) -> Screening:
    """Judge each reading by its neighbours, whose spread grows on slopes and at cliffs.

    `step` is the usual one along tracks, if a reading's own track may vouch for it. With
    `slopes`, a reading is also judged by the plane of its neighbours, where they have one.
    """
    count = len(values)
    if count <= NEIGHBOURS:
        return Screening.trusting(count)
    # Many readings at one place would make one huge leaf, so part them by a hair.
    tree = tree_of(places + 1e-7 * np.random.default_rng(0).random(places.shape))

    def nearest(rows: Array, wanted: int) -> Array:
        return np.asarray(tree.query(tree.data[rows], wanted + 1, workers=thread_count())[1])

    off, spread, above, scatter = np.zeros((4, count))
    for start in range(0, count, CHUNK):
        rows = tree.indices[start : start + CHUNK]
        near = nearest(rows, NEIGHBOURS)[:, 1:]
        middle, spread[rows] = _middle_and_spread(values[near])
        off[rows] = values[rows] - middle
        if slopes:
            offsets, rises = places[near] - places[rows, None], values[near] - values[rows, None]
            above[rows], scatter[rows] = _off_plane(offsets, rises)
    # Zeros are left out, since on level ground or with rounded values they can be the majority.
    noise = float(np.median(spread[spread > 0])) if spread.any() else 0.0
    thresholds = np.maximum(spread, noise)
    suspects = np.abs(off) > WILD * thresholds
    if step:
        suspects &= ~_in_step(places, values, off, suspects, step)
    around = nearest(np.flatnonzero(np.abs(off) > WILD * noise), min(2 * NEIGHBOURS, count - 1))
    real = _borne_out(values, around, suspects, noise)
    real |= suspects & (off > 0) & _usual_amounts(values, off, suspects)
    hidden = np.zeros(count, bool)
    if scatter.any():
        limit = STEEP * np.maximum(scatter, np.median(scatter[scatter > 0]))
        hidden = (np.abs(above) > limit) & (np.abs(above) > spread / 2) & ~suspects & ~real
        if step:
            hidden &= ~_in_step(places, values, above, hidden, step)
        hidden &= ~((above > 0) & _usual_amounts(values, off, hidden))
    return Screening(
        suspects & ~real | hidden,
        suspects & real,
        thresholds if noise else np.full(count, np.inf),
        around[real[around[:, 0]]],
        noise,
        bool(hidden.any()),
    )


def _off_plane(offsets: Array, rises: Array) -> tuple[Array, Array]:
    """A reading's height over the plane of its neighbours, and their largest misfit but one.

    The misfit is scaled up for a reading that lies outside them, as at the edge of a survey.
    """
    centre, level = offsets.mean(axis=1), rises.mean(axis=1)
    u, v = offsets[..., 0] - centre[:, :1], offsets[..., 1] - centre[:, 1:]
    w = rises - level[:, None]
    uu, uv, vv, uw, vw = ((a * b).sum(axis=1) for a, b in ((u, u), (u, v), (v, v), (u, w), (v, w)))
    ridge = 1e-6 * (uu + vv) + 1e-12  # neighbours on one track have no slope across it
    uu, vv, (a, b) = uu + ridge, vv + ridge, centre.T
    area = uu * vv - uv * uv
    down, across = (uw * vv - vw * uv) / area, (vw * uu - uw * uv) / area
    misfits = np.sort(np.abs(w - down[:, None] * u - across[:, None] * v), axis=1)
    outside = (a * a * vv - 2 * a * b * uv + b * b * uu) / area
    return down * a + across * b - level, misfits[:, -2] * np.sqrt(1 + outside)


def _middle_and_spread(neighbours: Array) -> tuple[Array, Array]:
    ranked = np.sort(neighbours, axis=1)
    middle = (ranked[:, NEIGHBOURS // 2 - 1] + ranked[:, NEIGHBOURS // 2]) / 2
    return middle, np.sort(np.abs(ranked - middle[:, None]), axis=1)[:, SPREAD_RANK]


def _in_step(places: Array, values: Array, off: Array, suspects: Mask, step: float) -> Mask:
    """The runs of suspects that their own track enters or leaves without a jump.

    Where two tracks disagree, the one with fewer readings there is suspect, right or wrong.
    """
    near = np.square(np.diff(places, axis=0)).sum(axis=1) <= (LONGEST_STEP * step) ** 2
    height = np.maximum(np.abs(off * suspects)[1:], np.abs(off * suspects)[:-1])
    rises = np.abs(np.diff(values))
    linked = near & (rises > 0) & (rises < height / WILD)
    runs = np.append(0, np.cumsum(~linked))
    return suspects & (np.bincount(runs, ~suspects) > 0)[runs]


def _borne_out(values: Array, around: Array, suspects: Mask, noise: float) -> Mask:
    """The readings whose nearest neighbours also depart from the ground beyond them.

    A fault leaves its neighbours as they were, unless it lasts for some rows, or they are faults
    by chance. So the more suspects there are, the more witnesses each one needs.
    """
    tops, near = around[:, :1], around[:, 1 : WITNESSES + 1]
    ground, spread = (each[:, None] for each in _middle_and_spread(values[around[:, -NEIGHBOURS:]]))
    height, lifts = values[tops] - ground, values[near] - ground
    spread = np.maximum(spread, noise)
    alike = (lifts * np.sign(height) > np.abs(height) / 2) & (np.abs(lifts) < 2 * np.abs(height))
    same_fault = (values[near] == values[tops]) | (alike & (np.abs(near - tops) <= WITNESSES))
    disturbed = np.abs(lifts) > np.maximum(DISTURBED * spread, FAINTEST * np.abs(height))
    witnesses = disturbed & ~same_fault
    repeated, times = np.unique(values[suspects], return_counts=True)
    markers = suspects & np.isin(values, repeated[times > 2])  # such as the zeros of a lost echo
    witnesses &= ~markers[near]
    needed, chance = 2, suspects.mean() * suspects.mean()
    while needed <= WITNESSES and suspects.sum() * math.comb(WITNESSES, needed) * chance > 0.1:
        needed, chance = needed + 1, chance * suspects.mean()
    found = (witnesses.sum(axis=1) >= needed) & disturbed[:, :2].any(axis=1)
    found &= (np.abs(height) > WILD * spread)[:, 0] & ~markers[tops[:, 0]]
    real = np.zeros(len(values), bool)
    real[tops[found]] = True
    flanks = witnesses & (np.abs(lifts) < 2 * np.abs(height))
    real[near[flanks & found[:, None]]] = True
    return real


def _usual_amounts(values: Array, off: Array, suspects: Mask) -> Mask:
    """The readings that are not too large, if the values are amounts; otherwise none.

    Amounts are never negative. Many lie on a floor, such as no rain or a limit of detection, or
    else they are skewed, and differ between neighbours by factors.
    """
    rest, usual = values[~suspects], np.zeros(len(values), bool)
    if not suspects.any() or suspects.all() or (floor := rest.min()) < 0:
        return usual
    above = values[values > floor] - floor
    if np.mean(rest == floor) >= 0.25:
        if len(above) >= (3 if floor else 1):
            return np.asarray(
                values - floor <= LARGEST_AMOUNT * np.quantile(above, 0.9, method="lower")
            )
        return usual
    low, middle, high = np.quantile(rest, [0.1, 0.5, 0.9], method="lower")
    if high - middle > 2.5 * (middle - low) and np.median(np.abs(off)) > 0.2 * middle:
        return np.asarray(values <= LARGEST_AMOUNT * high)
    return usual
