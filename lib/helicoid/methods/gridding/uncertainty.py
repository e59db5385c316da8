"""How far a new reading may lie from a map, calibrated on readings that were withheld.

The kriging variance tells how the error grows away from the readings. The errors at withheld
readings nearby tell how rough the ground is there, and all of them together set the level.
"""

import math
from collections.abc import Callable
from itertools import product

import numpy as np

from helicoid.arrays import Array, Shape
from helicoid.kernels.threads import in_threads
from helicoid.methods.gridding.energy import Mesh, Settings
from helicoid.methods.gridding.kriging import (
    CHUNK,
    FEW,
    NEIGHBOURS,
    Kriging,
    between_nodes,
    logarithm,
)
from helicoid.methods.gridding.neighbours import nearest_to, tree_of
from helicoid.methods.gridding.surface import Fitter
from helicoid.methods.gridding.trials import LOOSE, Split

HELD, DEVIATIONS = 0.9, 1.645  # this share of a normal distribution lies within so many
MOST_TESTED = 30_000
# The roughness is a mean over so many groups nearby, and so many made ones of the usual roughness.
NEARBY, USUAL = (12, 36), (0.125, 1.0, 8.0)


def withheld_errors(
    split: Split,
    mesh: Mesh,
    settings: Settings,
    kriging: Kriging,
    share: float,
    progress: Callable[[float], None],
) -> tuple[Array, Array]:
    """Some rows from every fold, and their errors in units of kriging's standard deviation.

    The map is a spline with these settings, blended with a `share` of kriging.
    """
    readings = split.readings
    every = -(-len(readings) // MOST_TESTED)
    tested = (readings.weights > 0) & (np.arange(len(readings)) % every == 0)

    def errors(fold: Array) -> tuple[Array, Array]:
        rows = np.flatnonzero(fold & tested)
        places, others = readings.places[rows], kriging.of(readings[~fold])
        values, variances = others.mapped(places, NEIGHBOURS) if share else others.at(places, FEW)
        if share < 1:
            weights = split.weights(readings.weights * ~fold)
            surface = Fitter(mesh, readings).fit(settings, weights, robust=False, slack=LOOSE)[0]
            values = share * values + (1 - share) * between_nodes(surface.at, places)
        variances += kriging.covariance.nugget / readings.weights[rows]
        return rows, np.abs(values - readings.values[rows]) / np.sqrt(variances)

    parts, folds = [], split.folds
    if every > 1:  # a large survey can spare a fifth at a time
        folds = [np.any(folds[start : start + 2], axis=0) for start in range(0, len(folds), 2)]
    for part in in_threads(errors, folds):
        parts.append(part)
        progress(len(parts) / len(folds))
    rows, sizes = map(np.concatenate, zip(*parts, strict=True))
    return rows, sizes


def roughness(split: Split, rows: Array, sizes: Array, aspect: float, shape: Shape) -> Array:
    """At each node, the factor that makes kriging's standard deviation fit these errors."""
    groups = np.unique(split.groups[rows], return_inverse=True)[1]
    places, counts = split.readings.places[rows] * [1, aspect], np.bincount(groups)
    y, x, means = (np.bincount(groups, each) / counts for each in (*places.T, sizes))
    centres, usual = np.column_stack([y, x]), float(means.mean())
    if not usual or len(centres) < 3:
        return np.full(shape, usual * math.sqrt(math.pi / 2))
    tree = tree_of(centres)

    def local(places: Array, nearby: int, made: float, skipped: int = 0) -> Array:
        ranks = list(range(1 + skipped, min(nearby + skipped, len(centres)) + 1))
        distances, near = nearest_to(places, tree, ranks)
        weights = np.square(1 - np.square(distances / (distances[:, -1:] + 1e-9)))
        return ((weights * means[near]).sum(axis=1) + made * usual) / (weights.sum(axis=1) + made)

    # Each group is foretold by the others. The best mean is the most likely, for Laplace's law.
    foretold = {rule: local(centres, *rule, 1) for rule in product(NEARBY, USUAL)}
    best = min(foretold, key=lambda r: np.sum(logarithm(foretold[r]) + means / foretold[r]))
    ranked = np.sort(sizes / foretold[best][groups])
    level = ranked[min(math.ceil(HELD * (len(ranked) + 1)), len(ranked)) - 1] / DEVIATIONS
    level = level or float(ranked.mean())  # nine errors in ten may be zero, on level ground

    stride = max(int(np.median(nearest_to(centres, tree, [2])[0]) / 2), 1)
    coarse = [(size - 1) // stride + 2 for size in shape]
    found = _on_nodes(coarse, lambda nodes: local(stride * nodes * [1, aspect], *best))
    for size in shape:  # bilinear interpolation
        before, past = np.divmod(np.arange(size), stride)
        found = (found[before] + (found[before + 1] - found[before]) * past[:, None] / stride).T
    return np.asarray(level * found)


def deviations(kriging: Kriging, shape: Shape) -> Array:
    """At each node, kriging's standard deviation of a new reading with the usual noise."""
    variances = _on_nodes(shape, lambda nodes: kriging.at(nodes, FEW)[1])
    return np.asarray(np.sqrt(variances + kriging.covariance.nugget))


def _on_nodes(shape: Shape | list[int], function: Callable[[Array], Array]) -> Array:
    def part(start: int) -> Array:
        flat = np.arange(start, min(start + CHUNK, math.prod(shape)))
        return function(1.0 * np.column_stack(np.divmod(flat, shape[1])))

    return np.concatenate(list(in_threads(part, range(0, math.prod(shape), CHUNK)))).reshape(shape)
