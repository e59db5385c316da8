"""What the neighbours of each reading say of how a survey is laid out."""

import numpy as np
from scipy.spatial import KDTree

from helicoid.arrays import Array

PROBES = 2000


def tree_of(places: Array) -> KDTree:
    """A tree that is quick to build."""
    return KDTree(places, balanced_tree=False, compact_nodes=False)


def nearest_to(places: Array, tree: KDTree, ranks: list[int]) -> tuple[Array, Array]:
    """The distances and the rows of each place's neighbours of these ranks, from 1.

    The tree's own distances differ in their last bit where products and sums are fused, as on ARM.
    """
    rows = np.asarray(tree.query(places, ranks)[1])
    return np.sqrt(np.square(tree.data[rows] - places[:, None]).sum(axis=-1)), rows


def distinct(places: Array) -> Array:
    """The places without repeats."""
    return np.unique(places[:, 0] + 1j * places[:, 1]).view(np.float64).reshape(-1, 2)


def cells_of(places: Array) -> Array:
    """For each place, a number that it shares with those that have the same nearest node."""
    down, across = np.rint(places - places.min(axis=0).round()).astype(np.int64).T
    return np.unique(down * (across.max() + 1) + across, return_inverse=True)[1]


def declustered(weights: Array, cells: Array) -> Array:
    """Weights, shared out so that the readings of one cell count as one."""
    return np.asarray(weights / np.maximum(np.bincount(cells, weights > 0), 1)[cells])


def usual_gap(places: Array) -> float:
    """The median distance from places inside the survey to the nearest reading.

    Those places lie on chords between readings. Long chords cut across the bends of a corridor, and
    then the gap shrinks with them. If so, they are halved until it no longer does.
    """
    tree, random = tree_of(places), np.random.default_rng(0)
    share = np.random.default_rng(1).random((PROBES, 1))

    def gap_on(first: Array, second: Array) -> float:
        distances = nearest_to(share * first + (1 - share) * second, tree, [1])[0]
        return float(np.median(distances[distances > 0])) if distances.any() else 0.0

    whole = gap = gap_on(*places[random.integers(len(places), size=(2, PROBES))])
    some = places[random.integers(len(places), size=10 * PROBES)]
    corner, side, wide = some.min(axis=0), float(np.ptp(some, axis=0).max()), True
    for level in range(2, 12) if whole and side else ():
        # In this order, rows that follow each other are random ones of the same block.
        down, across = np.floor((some - corner) * (2**level / side)).astype(np.int64).T
        order = np.argsort(down * 4096 + across, kind="stable")
        first, second, third = (order[k::10] for k in range(3))
        chords, offsets = some[second] - some[first], some[third] - some[first]
        shorter = gap_on(some[first], some[second])
        if shorter > 0.5 * gap:
            return gap if wide and gap < whole / 2 else whole
        # Blocks that each hold a piece of one track say nothing of the gaps between tracks.
        areas = np.abs(chords[:, 0] * offsets[:, 1] - chords[:, 1] * offsets[:, 0])
        lengths = np.sqrt(np.square(chords).sum(axis=1))
        gap, wide = shorter, bool(np.mean(areas > 2 * shorter * lengths) > 0.35)
    return whole or 1.0


def track_step(places: Array) -> float | None:
    """The usual step from one reading to the next, if the rows follow tracks."""
    down, across = np.square(np.diff(places, axis=0)).T
    steps = np.sqrt(down + across)
    apart = distinct(places)
    if len(apart) < 100:
        return None
    probes = apart[:: max(len(apart) // PROBES, 1)]
    nearby = np.median(nearest_to(probes, tree_of(apart), [9])[0])
    step = float(np.median(steps[steps > 0]))
    return step if step <= nearby else None


def holds_course(places: Array) -> bool:
    """Whether rows that lie close together are a track, and not stations listed by district.

    A track goes on as it went. If its fixes scatter too much to show that, then nearly all the
    nearest readings are still its own.
    """
    steps = np.diff(places, axis=0)
    steps = steps[steps.any(axis=1)]
    if np.mean((steps[1:] * steps[:-1]).sum(axis=1) > 0) > 2 / 3:
        return True
    rows = np.arange(len(places))[:: max(len(places) // PROBES, 1)]
    near = nearest_to(places[rows], tree_of(places), list(range(2, 18)))[1]
    return bool(np.mean(np.abs(near - rows[:, None]) <= min(64, len(places) / 25)) > 0.75)


def has_unlike_axes(along: Array, across: Array, values: Array) -> bool:
    """Whether a long, thin survey is better seen as a square, as a section in km by m is.

    Half of the readings predict the others, by their nearest in each view. Readings at one place
    along the survey stay together, since those of one cast or well would predict each other.
    """
    some = np.random.default_rng(0).permutation(len(values))[: 10 * PROBES]
    places, values = np.column_stack([along, across])[some], values[some]
    spans = np.ptp(places, axis=0)
    lost = spans[0] > 100 * spans[1]  # square cells would leave under ten across
    stations = np.rint((places[:, 0] - places[:, 0].min()) / (spans[1] / 2 or 1))
    given = np.unique(stations, return_inverse=True)[1] % 2 == 0
    if not spans.all() or min(given.sum(), (~given).sum()) < 5:
        return bool(lost and spans.all())

    def error(seen: Array) -> float:
        nearest = tree_of(seen[given]).query(seen[~given], 2)[1]
        return float(np.abs(values[given][nearest].mean(axis=1) - values[~given]).mean())

    plain, square = error(places), error(places / spans)
    return plain >= 0.7 * square if lost else square < 0.7 * plain
