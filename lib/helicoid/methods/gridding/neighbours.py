"""What the neighbours of each reading say: whether it is bad, and how the survey is laid out."""

import numpy as np
from scipy.spatial import KDTree

from helicoid.arrays import Array, Mask
from helicoid.kernels.threads import thread_count

NEIGHBOURS = 12
# The neighbour, by distance from their median, that gives their spread: 3 may be bad.
SPREAD_RANK = 8
WILD = 6.0  # a reading this many spreads from its neighbours' median is set aside
CHUNK = 1 << 16
PROBES = 2000


def tree_of(places: Array) -> KDTree:
    """A tree that is quick to build."""
    return KDTree(places, balanced_tree=False, compact_nodes=False)


def distinct(places: Array) -> Array:
    """The places without repeats."""
    return np.unique(places[:, 0] + 1j * places[:, 1]).view(np.float64).reshape(-1, 2)


def screen(places: Array, values: Array) -> tuple[Mask, Array]:
    """Mark the wild readings, and give each reading the misfit up to which it counts in full.

    This is the normalized median test of Westerweel and Scarano (2005). The spread of the
    neighbours grows on slopes and at cliffs, so that those are spared.
    """
    count = len(values)
    off, spread = np.zeros(count), np.zeros(count)
    if count > NEIGHBOURS:
        # Many readings at one place would make one huge leaf, so part them by a hair.
        hair = 1e-7 * np.random.default_rng(0).random(places.shape)
        tree = tree_of(places + hair)
        for start in range(0, count, CHUNK):
            rows = tree.indices[start : start + CHUNK]
            nearest = tree.query(tree.data[rows], NEIGHBOURS + 1, workers=thread_count())[1]
            around = np.sort(values[np.asarray(nearest)[:, 1:]], axis=1)
            middle = (around[:, NEIGHBOURS // 2 - 1] + around[:, NEIGHBOURS // 2]) / 2
            off[rows] = np.abs(values[rows] - middle)
            spread[rows] = np.sort(np.abs(around - middle[:, None]), axis=1)[:, SPREAD_RANK]
    if not spread.any():
        return off > 0, np.full(count, np.inf)
    # Zeros are left out, since on level ground or with rounded values they can be the majority.
    usual = np.median(spread[spread > 0])
    thresholds = np.maximum(spread, usual)
    return off > WILD * thresholds, thresholds


def usual_gap(places: Array) -> float:
    """The median distance from places inside the survey to the nearest reading."""
    first, second = np.random.default_rng(0).integers(len(places), size=(2, PROBES))
    share = np.random.default_rng(1).random((PROBES, 1))
    between = share * places[first] + (1 - share) * places[second]
    distances = np.asarray(tree_of(places).query(between)[0])
    return float(np.median(distances[distances > 0])) if distances.any() else 1.0


def track_step(places: Array) -> float | None:
    """The usual step from one reading to the next, if the rows follow tracks."""
    steps = np.sqrt(np.square(np.diff(places, axis=0)).sum(axis=1))
    apart = distinct(places)
    if len(apart) < 100:
        return None
    probes = apart[:: max(len(apart) // PROBES, 1)]
    nearby = np.median(np.asarray(tree_of(apart).query(probes, 9)[0])[:, -1])
    step = float(np.median(steps[steps > 0]))
    return step if step <= nearby else None
