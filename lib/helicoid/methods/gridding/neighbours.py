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
    """Weights of 0 and 1, shared out so that the readings of one cell count as one."""
    return np.asarray(weights / np.maximum(np.bincount(cells, weights), 1)[cells])


def usual_gap(places: Array) -> float:
    """The median distance from places inside the survey to the nearest reading."""
    first, second = np.random.default_rng(0).integers(len(places), size=(2, PROBES))
    share = np.random.default_rng(1).random((PROBES, 1))
    between = share * places[first] + (1 - share) * places[second]
    distances = nearest_to(between, tree_of(places), [1])[0]
    return float(np.median(distances[distances > 0])) if distances.any() else 1.0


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
