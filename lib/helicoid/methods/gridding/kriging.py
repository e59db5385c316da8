"""Ordinary kriging, with a Matérn covariance that is fitted by restricted likelihood.

The likelihood is Vecchia's: in a random order, each reading is predicted from its nearest earlier
ones. So every step takes a time in proportion to the number of readings.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.spatial import KDTree

from helicoid.arrays import Array, Shape, single
from helicoid.kernels import covariances
from helicoid.methods.gridding.neighbours import cells_of, nearest_to, tree_of
from helicoid.methods.gridding.surface import Readings

NEIGHBOURS = 64  # that a map is kriged from
FEW = 16  # that are enough for a variance, or for the likelihood of a large survey
TERMS = 1200  # of the likelihood, at most
CHUNK = 1 << 15
# The ladders of the search. A step is a factor of the fourth root of two, or 180° / 64.
ENDS = {"length": (-12, 60), "nugget": (-100, 16), "anisotropy": (0, 16), "azimuth": (-999, 999)}


@dataclass(frozen=True)
class Covariance:
    """How alike two readings are, by the way from one to the other. Lengths are in cells."""

    smoothness: float
    """Matérn's ν: 0.5 for a rough field, or 1.5 for one that has slopes."""
    length: float
    """The range, as the geometric mean of those along and across the features."""
    nugget: float
    """The variance of a reading's own noise, as a share of that of the field."""
    anisotropy: float = 1.0
    azimuth: float = 0.0

    def steps(self, aspect: float) -> Array:
        """One cell down and one across, along and across the features, in ranges."""
        angle, stretch = math.radians(self.azimuth), math.sqrt(self.anisotropy)
        sine, cosine = np.round([math.sin(angle), math.cos(angle)], 6).tolist()
        turned = [[cosine / stretch, -sine * stretch], [sine / stretch, cosine * stretch]]
        return np.array(turned) * [[1], [aspect]] / self.length


@dataclass(frozen=True)
class Kriging:
    """Readings, all of some weight, and their covariance."""

    readings: Readings
    covariance: Covariance
    aspect: float
    """A cell's width over its height."""
    gap: float
    """The usual one between the readings."""

    def of(self, readings: Readings) -> "Kriging":
        """The same covariance for other readings."""
        return replace(self, readings=_merged(readings, self.gap))

    def seen(self, places: Array) -> Array:
        """Places in units of the range, in which features are round."""
        down, across = self.covariance.steps(self.aspect)
        return np.asarray(places[:, :1] * down + places[:, 1:] * across)

    def snapped(self, places: Array) -> Array:
        """The same in whole numbers, so that every CPU breaks ties of distance alike."""
        return np.rint(self.seen(places) * (256 * self.covariance.length))

    @cached_property
    def _tree(self) -> KDTree:
        return tree_of(self.snapped(self.readings.places))

    @cached_property
    def _system(self) -> tuple[Array, Array, float]:
        noise = self.covariance.nugget / self.readings.weights
        return self.seen(self.readings.places), noise, self.covariance.smoothness - 0.5

    def _nearest(self, places: Array, count: int) -> Array:
        ranks = list(range(1, min(count, len(self.readings)) + 1))
        return np.asarray(self._tree.query(self.snapped(places), ranks)[1], np.int64)

    def weigh(self, places: Array, neighbours: Array) -> tuple[Array, Array]:
        """The weights of some readings at each place, and the variance of the field there."""
        weights, variances = np.zeros(neighbours.shape), np.empty(len(places))
        covariances.weigh(*self._system, self.seen(places), neighbours, weights, variances)
        return weights, variances

    def at(self, places: Array, count: int = NEIGHBOURS) -> tuple[Array, Array]:
        """The field at rows of (y, x), and the variance of its error as a share of the sill."""
        values, variances = np.empty((2, len(places)))
        for part in _chunks(len(places)):
            near = self._nearest(places[part], count)
            weights, variances[part] = self.weigh(places[part], near)
            values[part] = (weights * self.readings.values[near]).sum(axis=1)
        return values, variances

    def mapped(self, places: Array, count: int) -> tuple[Array, Array]:
        """The same, for the field as it is read between the nodes of its map."""
        near = self._nearest(places, FEW)

        def rough(targets: Array) -> Array:
            return np.asarray(
                (self.weigh(targets, near)[0] * self.readings.values[near]).sum(axis=1)
            )

        values, variances = self.at(places, count)
        return values + between_nodes(rough, places) - rough(places), variances

    def nodes(self, shape: Shape) -> Array:
        """The map. Patches that overlap hide the steps where one neighbour gives way to another."""
        seen = self.readings.places * [1, self.aspect]
        reach = nearest_to(seen[:: -(-len(seen) // TERMS)], tree_of(seen), [min(FEW, len(seen))])[0]
        stride = max(int(np.quantile(reach, 0.1, method="lower") / 2), 2)
        counts = [-(-(size - 1) // stride) + 1 for size in shape]
        centres = np.ascontiguousarray(stride * np.indices(counts, np.int64).reshape(2, -1).T)
        out, steps = np.zeros(shape), self.covariance.steps(self.aspect)
        for part in _chunks(len(centres)):
            near, values = self._nearest(centres[part], NEIGHBOURS), self.readings.values
            covariances.add_patches(*self._system, values, centres[part], near, stride, steps, out)
        return out

    def departures(self, shape: Shape, count: int, seed: int) -> Iterator[Array]:
        """Random maps by which the field might differ from the kriged one.

        This is sequential Gaussian simulation, from readings that are all zero.
        """
        random, first = np.random.default_rng(seed), len(self.readings)
        order = random.permutation(math.prod(shape))
        nodes, firm = np.column_stack(np.divmod(order, shape[1])), np.full(len(order), 1e3)
        both = self.readings.join(Readings(1.0 * nodes, 0 * firm, firm, firm, order))
        near = earlier_neighbours(self.snapped(both.places), np.arange(first, len(both)), FEW)
        weights, variances = replace(self, readings=both).weigh(nodes, near)
        for _ in range(count):
            values = np.append(np.zeros(first), np.sqrt(variances) * _normal(random, len(order)))
            covariances.simulate(near, weights, values)
            out = np.empty(shape)
            out.flat[order] = values[first:]
            yield out


def between_nodes(field: Callable[[Array], Array], places: Array) -> Array:
    """A field at some places, by bilinear interpolation from its values at the nodes."""
    corners = (np.floor(places) + step for step in ([0, 0], [0, 1], [1, 0], [1, 1]))
    return np.sum([(1 - np.abs(places - c)).prod(axis=1) * field(c) for c in corners], axis=0)


def _normal(random: np.random.Generator, count: int) -> Array:
    return single(random.standard_normal(count))  # its tails come from the C library's log


def _chunks(count: int) -> Iterator[slice]:
    return (slice(start, start + CHUNK) for start in range(0, count, CHUNK))


def earlier_neighbours(places: Array, rows: Array, count: int) -> Array:
    """For each of some rising rows, the nearest places that come before it. -1 pads the rest."""
    found, start = np.full((len(rows), count), -1, np.int64), 0
    while start < len(rows):
        end = min(max(rows[start] * 3 // 2, 2 * count), len(places))
        stop, tree = int(rows.searchsorted(end)), tree_of(places[:end])
        for part in _chunks(stop - start):
            own = rows[start:stop][part]
            near = tree.query(places[own], list(range(1, min(2 * count, end) + 1)))[1]
            near = np.where(near < own[:, None], near, -1)
            first = np.argsort(near < 0, axis=1, kind="stable")[:, :count]
            found[start:stop][part, : first.shape[1]] = np.take_along_axis(near, first, axis=1)
        start = stop
    return found


def _merged(readings: Readings, gap: float) -> Readings:
    """The readings that count, with those at nearly one place as their mean.

    A station that is listed twice would otherwise prove that there is no noise.
    """
    good = readings[np.flatnonzero(readings.weights > 0)]
    cells = cells_of(good.places / max(gap / 8, 0.5))
    total, count = np.bincount(cells, good.weights), np.bincount(cells)
    y, x, values = (
        np.bincount(cells, good.weights * each) / total for each in (*good.places.T, good.values)
    )
    return Readings(np.column_stack([y, x]), values, total / count, np.inf * total, 0 * count)


def fit_covariance(readings: Readings, aspect: float, gap: float) -> Kriging:
    """The most likely covariance. It is anisotropic only if that is far more likely."""
    given = _merged(readings, gap)
    mixed = given[np.random.default_rng(0).permutation(len(given))]
    rows = np.arange(1, len(mixed))[:: -(-len(mixed) // TERMS)]
    if len(rows) < 2:
        raise ValueError("the points lie in too few cells for kriging; give a smaller --spacing")
    count = 2 * FEW if len(rows) < TERMS // 4 else FEW

    def model(smoothness: float, steps: tuple[int, ...]) -> Kriging:
        length, nugget, anisotropy = map(_rung, steps[:3])
        azimuth = steps[3] % 64 * 180 / 64 if steps[2] else 0.0
        found = Covariance(smoothness, gap * length, nugget, anisotropy, azimuth)
        return Kriging(mixed, found, aspect, gap)

    @cache
    def neighbours(grain: tuple[int, ...]) -> tuple[Readings, Array, Array]:
        """The readings that the likelihood needs; among them, its terms and their neighbours."""
        near = earlier_neighbours(model(0.5, (0, 0, *grain)).snapped(mixed.places), rows, count)
        own, near = rows[near[:, 0] >= 0], near[near[:, 0] >= 0]
        used = np.union1d(own, near[near >= 0])
        return mixed[used], used.searchsorted(own), np.where(near < 0, -1, used.searchsorted(near))

    @cache
    def deviance(smoothness: float, steps: tuple[int, ...], grain: tuple[int, ...]) -> float:
        some, own, near = neighbours(grain)
        kriging = replace(model(smoothness, steps), readings=some)
        weights, variances = kriging.weigh(some.places[own], near)
        variances += kriging.covariance.nugget / some.weights[own]
        errors = (weights * some.values[near]).sum(axis=1) - some.values[own]
        sill = np.mean(errors * errors / variances, keepdims=True) + 1e-300
        return float(len(rows) * (logarithm(sill)[0] + logarithm(variances).mean()))

    def descend(
        smoothness: float, best: tuple[int, ...], moves: list[tuple[int, ...]], sizes: list[int]
    ) -> tuple[float, float, tuple[int, ...]]:
        grain, (low, high) = best[2:], np.transpose(list(ENDS.values()))
        for size in sizes:
            start = None
            while start != best:
                start = best
                for move in (way * size * np.array(each) for each in moves for way in (1, -1)):
                    while True:
                        moved = tuple(np.clip(best + move, low, high).tolist())
                        now, then = (deviance(smoothness, each, grain) for each in (best, moved))
                        if not then < now - 0.02:
                            break
                        best = moved
        return deviance(smoothness, best, grain), smoothness, best

    plain, stretched = [], []
    for smoothness in (0.5, 1.5):
        # A longer range with a smaller nugget is much the same field, so they move together.
        moves: list[tuple[int, ...]] = [(0, 2, 0, 0), (1, -int(2 * smoothness), 0, 0)]
        plain.append(descend(smoothness, (8, -16, 0, 0), moves, [4, 2]))
        turns = [(*plain[-1][2][:2], 4, azimuth) for azimuth in range(0, 64, 8)]
        best = min(turns, key=lambda steps: deviance(smoothness, steps, (0, 0)))
        moves += [(0, 0, 1, 0), (0, 0, 0, 1)]
        best = descend(smoothness, best, moves, [4, 2])[2]
        stretched.append(descend(smoothness, best, moves, [1]))
    # Chance alone gains 6 from two more parameters one time in twenty.
    chosen = min(stretched) if min(stretched)[0] < min(plain)[0] - 6 else min(plain)
    return replace(model(*chosen[1:]), readings=given)


def _rung(step: int) -> float:
    root = math.sqrt(math.sqrt(2))
    return math.ldexp(math.prod([root] * (step % 4)), step // 4)


def logarithm(values: Array) -> Array:
    """The natural logarithm to 12 digits, with the same bits on any CPU."""
    mantissas, exponents = np.frexp(values)
    ratio, series = (mantissas - 1) / (mantissas + 1), np.zeros(len(values))
    for odd in range(23, 0, -2):
        series = series * ratio * ratio + 1 / odd
    return np.asarray(2 * ratio * series + 0.6931471805599453 * exponents)
