"""Fits that each leave out one fold of the readings, and their errors there."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.kernels.threads import in_threads
from helicoid.methods.gridding.energy import Mesh, Settings
from helicoid.methods.gridding.neighbours import cells_of, declustered, distinct
from helicoid.methods.gridding.surface import DataEquations, Fitter, Readings

FOLDS = 10
FEWEST = 10  # places, below which withholding some says nothing
ENOUGH, ENOUGH_GROUPS = 4000, 200  # no more folds are tried once so many are withheld
MOST_SPLINES, MOST_READINGS = 300_000, 200_000  # of the part of a survey that is tried
SEARCH_SPLINES = 70_000  # past which the search runs on a coarser mesh, if the gaps allow
LOOSE = 5  # times the tolerance of the final fit, for other trials on a large survey
SETTLED = 0.01  # a trial stops when its predictions move by this share of their mean error


@dataclass(frozen=True)
class Survey:
    """How the readings lie, and how they count."""

    aspect: float
    """A cell's width over its height."""
    step: float | None
    """The usual one from row to row, if the rows follow tracks."""
    declustered: bool
    """Whether the readings of one cell count as one."""


@dataclass(frozen=True)
class Split:
    """Readings dealt into folds, in groups that are withheld together."""

    readings: Readings
    groups: Array
    folds: list[Mask]
    """Which readings each fold withholds, those set aside among them."""
    run: int
    """The length of a group along a track; 0 if the groups are blocks."""
    cells: Array | None
    """The cell of each reading, if those of one cell count as one."""

    @classmethod
    def of(cls, readings: Readings, survey: Survey, gap: float, every: bool = False) -> "Split":
        """Deal runs if the rows follow tracks, and blocks otherwise: close ones share errors.

        A large survey needs only a few of its folds, unless `every` reading is to be withheld.
        """
        places, good, run = readings.places * [1, survey.aspect], readings.weights > 0, 0
        if (step := survey.step) is not None:
            wanted = max(4 * gap / step, min(50, len(places) / 100))
            run = max(int(min(wanted, len(places) / (2 * FOLDS))), 2)
            groups = np.arange(len(places)) // run
        else:
            blocks = np.floor((places - places.min(axis=0)) / (2 * gap)).astype(np.int64)
            flat = blocks[:, 0] * (blocks[:, 1].max() + 1) + blocks[:, 1]
            groups = np.unique(flat, return_inverse=True)[1]
        dealt = np.random.default_rng(0).permutation(groups.max() + 1)[groups] % FOLDS
        folds, withheld = [], 0
        if any(len(distinct(places[good][:most])) >= FEWEST for most in (1000, None)):
            for fold in (dealt == number for number in range(FOLDS)):
                if 0 < (count := int((fold & good).sum())) <= good.sum() - 3:
                    folds.append(fold)
                    withheld += count
                if not every and withheld >= max(ENOUGH, min(ENOUGH_GROUPS * run, 4 * ENOUGH)):
                    break
        cells = cells_of(readings.places) if survey.declustered else None
        return cls(readings, groups, folds, run, cells)

    def weights(self, given: Array) -> Array:
        """The weights of a fit that is given readings of these weights, each on its own."""
        return given if self.cells is None else declustered(given, self.cells)

    def losses(self, errors: Array, rows: Array) -> Array:
        """The hyperbolic penalty of the errors at these rows, for each block or run."""
        thresholds = self.readings.thresholds[rows]
        # Neighbours differ most where two tracks disagree, which must not give those rows more say.
        ratio = errors / (np.median(thresholds) if self.run else thresholds)
        penalty = errors * errors / (1 + np.sqrt(1 + ratio * ratio))
        penalty *= np.minimum(trusted(self.readings.weights[rows]), 1)
        return np.bincount(np.unique(self.groups[rows], return_inverse=True)[1], penalty)


def trusted(weights: Array) -> Array:
    """The weights, with none set aside."""
    return np.where(weights > 0, weights, 1.0)


class Trials:
    """The folds of a split on one mesh. An error depends on the settings alone, not on threads."""

    def __init__(
        self, split: Split, mesh: Mesh, tick: Callable[[], None], coarser: "Trials | None" = None
    ) -> None:
        self.split, self.mesh, self._tick = split, mesh, tick
        weights = split.readings.weights
        self._rows = [np.flatnonzero(fold & (weights > 0)) for fold in split.folds]
        self.tested = np.concatenate(self._rows)
        self._idle = [Fitter(mesh, split.readings)]
        shared = coarser._equations if coarser else [None] * len(split.folds)
        self._equations: list[DataEquations] = [
            self._idle[0].data_equations(split.weights(weights * ~fold), known)
            for fold, known in zip(split.folds, shared, strict=True)
        ]
        self._errors: dict[Settings, Array] = {}
        self._losses: dict[Settings, Array] = {}

    def run(self, candidates: Sequence[Settings]) -> None:
        """Try at once those that have not been tried."""
        new = [each for each in dict.fromkeys(candidates) if each not in self._errors]
        parts = in_threads(self._quick_errors, product(new, range(len(self._rows))))
        for settings in new:
            self._errors[settings] = np.concatenate([next(parts) for _ in self._rows])
            self._losses[settings] = self.split.losses(self._errors[settings], self.tested)
            self._tick()
        next(parts, None)  # which lets the threads go

    def has_tried(self, settings: Settings) -> bool:
        """Whether the errors are at hand."""
        return settings in self._errors

    def errors(self, settings: Settings) -> Array:
        """The misfit of each reading in `tested`, with every good reading trusted in full."""
        self.run([settings])
        return self._errors[settings]

    def losses(self, settings: Settings) -> Array:
        """Their penalty, for each block or run."""
        self.run([settings])
        return self._losses[settings]

    def other_errors(self, settings: Settings, *, robust: bool) -> Array:
        """The misfit of every withheld reading, by a robust fit or by one that trusts them all."""

        def errors(number: int) -> Array:
            fold, equations = self.split.folds[number], self._equations[number]
            if not robust:
                weights = self.split.weights(trusted(self.split.readings.weights) * ~fold)
                equations = replace(equations, weights=weights, bands=[])
            return self._fitted_errors(settings, equations, np.flatnonzero(fold), robust)

        return np.concatenate(list(in_threads(errors, range(len(self._rows)))))

    def _fitter(self) -> Fitter:
        try:
            return self._idle.pop()
        except IndexError:
            return Fitter(self.mesh, self.split.readings)

    def _fitted_errors(
        self, settings: Settings, equations: DataEquations, rows: Array, robust: bool
    ) -> Array:
        fitter, readings = self._fitter(), self.split.readings
        slack = 1 if len(self._rows) == FOLDS else LOOSE
        surface, drift = fitter.fit(
            settings, equations.weights, robust=robust, slack=slack, ready=equations.bands
        )
        self._idle.append(fitter)
        return np.asarray(surface.at(readings.places[rows]) + drift[rows] - readings.values[rows])

    def _quick_errors(self, task: tuple[Settings, int]) -> Array:
        (settings, number), readings = task, self.split.readings
        rows, equations = self._rows[number], self._equations[number]
        if settings.drift_size:
            return self._fitted_errors(settings, equations, rows, False)
        places, values, fitter = readings.places[rows], readings.values[rows], self._fitter()
        errors = np.full(len(rows), np.inf)
        for surface in fitter.approach(settings, equations):
            before, errors = errors, surface.at(places) - values
            if np.abs(errors - before).sum() <= SETTLED * np.abs(errors).sum():
                break
        self._idle.append(fitter)
        return errors


def trial_part(readings: Readings, mesh: Mesh, gap: float) -> tuple[Mesh, Readings]:
    """A mesh just fine enough for the gaps, on a survey or the middle of a very large one."""
    stride, count = 1, min(len(readings), MOST_READINGS)
    while 2 * stride <= gap / 2:
        stride *= 2
    rank = len(readings) // 2
    middle = readings.places[np.argsort(readings.places.sum(axis=1), kind="stable")[rank]]
    distances = np.maximum(*np.abs(readings.places - middle).T)
    ranked = np.sort(distances)
    while True:
        part = readings if count == len(readings) else readings[distances <= ranked[count - 1]]
        low = np.floor([each.min() for each in part.places.T]).astype(int)
        size = np.maximum(np.ceil([each.max() for each in part.places.T]).astype(int) - low, 1)
        trial = replace(mesh, corner=tuple(low.tolist()), size=tuple(size.tolist()), stride=stride)
        if trial.length <= MOST_SPLINES:
            return trial, part
        if 2 * stride <= 3 * gap or count <= FOLDS * ENOUGH // 2:
            stride *= 2
        else:
            count = count * 4 // 5


def search_mesh(mesh: Mesh, gap: float) -> Mesh:
    """A coarser mesh for a large survey, on which settings rank much as they do on its own."""
    while mesh.length > SEARCH_SPLINES and 2 * mesh.stride <= 6 * gap:
        mesh = replace(mesh, stride=2 * mesh.stride)
    return mesh
