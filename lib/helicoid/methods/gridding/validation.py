"""Choosing a map's settings by how well it predicts readings that it was not given."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.methods.gridding.energy import Mesh, Settings
from helicoid.methods.gridding.neighbours import distinct, track_step, usual_gap
from helicoid.methods.gridding.surface import Fitter, Readings

FOLDS = 10
FEWEST = 10  # places, below which withholding some says nothing
ENOUGH = 4000  # withheld readings; no more folds are tried once there are so many
MOST_SPLINES, MOST_READINGS = 150_000, 200_000  # of the part of a survey that is tried
USUAL_TRIALS = 30  # for the share done

# Each setting is searched on a ladder of whole steps: (first, lowest, highest).
LADDERS = {
    "tension": (1, -3, 7),
    "epsilon": (-1, -5, 12),
    "drift_size": (0, -4, 8),
    "drift_length": (4, 1, 9),
    "anisotropy": (0, 0, 4),
    "azimuth": (0, -99, 99),
}
Steps = dict[str, int]


@dataclass(frozen=True)
class Validation:
    """The errors at withheld readings, which are the errors to expect between the readings."""

    rms_error: float
    mean_error: float
    """The mean of the absolute errors."""
    count: int
    withheld: str
    """How they were withheld, in words."""


def rounded(value: float) -> float:
    """Three digits, so that a printed setting is exactly the one that was used."""
    return float(f"{value:.3g}")


def choose_settings(
    readings: Readings,
    mesh: Mesh,
    aspect: float,
    given: Mapping[str, float],
    progress: Callable[[str, float], None],
) -> tuple[Settings, Validation | None]:
    """Search for the settings that are not given. `aspect` is a cell's width over its height."""
    trials = _Trials(readings, mesh, aspect, given, progress)
    best = {name: first for name, (first, _, _) in LADDERS.items()}
    if len(trials.folds) == 0:
        return trials.settings(best), None
    free = [name for name in LADDERS if name not in given]
    if given.get("drift_size") == 0:
        free = [name for name in free if name != "drift_length"]
    plain = [name for name in free if name not in ("anisotropy", "azimuth")]
    best = trials.descend(trials.descend(best, plain, 2), plain, 1)
    if "anisotropy" in free or ("azimuth" in free and given["anisotropy"] > 1):
        turns = [best | {"anisotropy": 2, "azimuth": step} for step in (0, 2, 4, 6)]
        stretched = min(turns, key=trials.score)
        if "anisotropy" in given or trials.clearly_better(stretched, best):
            best = trials.descend(stretched, free, 1)
    settings = trials.settings(best)
    errors = trials.errors(settings, robust=True)
    rms, mean = math.sqrt(np.mean(errors * errors)), float(np.mean(np.abs(errors)))
    return settings, Validation(rms, mean, len(errors), trials.withheld)


class _Trials:
    """Fits that each leave out one fold of the readings."""

    def __init__(
        self,
        readings: Readings,
        mesh: Mesh,
        aspect: float,
        given: Mapping[str, float],
        progress: Callable[[str, float], None],
    ) -> None:
        self._given, self._progress = given, progress
        self._losses: dict[Settings, Array] = {}
        self._gap = max(usual_gap(readings.places[readings.weights > 0] * [1, aspect]), 0.25)
        mesh, readings = _trial_part(readings, mesh, self._gap)
        self._fitter, good = Fitter(mesh, readings), readings.weights > 0
        self._groups, self.withheld = _groups(readings.places * [1, aspect], self._gap)
        enough = len(distinct(readings.places[good])) >= FEWEST
        self.folds = _folds(self._groups, good) if enough else []
        self._tested = np.concatenate([np.flatnonzero(f) for f in self.folds] or [np.zeros(0, int)])

    def settings(self, steps: Steps) -> Settings:
        """The settings at these steps of their ladders, with the given ones in their place."""
        # A spline bends like a plate over less than this length, and stretches over more.
        length = math.ldexp(self._gap, steps["tension"])
        tension = self._given.get("tension", rounded(1 / (1 + length * length)))
        # Scaled so that a change of tension leaves the smoothing across a usual gap as it was.
        stiffness = (1 - tension) / (self._gap * self._gap) + tension
        epsilon = math.ldexp(1 / math.sqrt(stiffness), steps["epsilon"])
        found = Settings(
            tension,
            rounded(min(max(epsilon, 0.01), 1e6)),
            (1, 1.5, 2, 3, 4)[steps["anisotropy"]],
            22.5 * (steps["azimuth"] % 8),
            math.ldexp(1, steps["drift_size"]),
            math.ldexp(1, 2 * steps["drift_length"]),
        )
        found = replace(found, **self._given)
        return found if found.anisotropy > 1 else replace(found, azimuth=0.0)

    def errors(self, settings: Settings, *, robust: bool = False) -> Array:
        """The misfit of each withheld reading, fold after fold."""
        readings, parts = self._fitter.readings, []
        for number, fold in enumerate(self.folds):
            done = len(self._losses) + number / len(self.folds)
            self._progress("choosing settings", done / max(USUAL_TRIALS, done + 3))
            surface, drift = self._fitter.fit(settings, readings.weights * ~fold, robust=robust)
            parts.append(surface.at(readings.places[fold]) + drift[fold] - readings.values[fold])
        return np.concatenate(parts)

    def losses(self, steps: Steps) -> Array:
        """The hyperbolic penalty of the withheld readings, summed over each block or run."""
        settings = self.settings(steps)
        if settings not in self._losses:
            errors = self.errors(settings)
            ratio = errors / self._fitter.readings.thresholds[self._tested]
            penalty = errors * errors / (1 + np.sqrt(1 + ratio * ratio))
            groups = np.unique(self._groups[self._tested], return_inverse=True)[1]
            self._losses[settings] = np.bincount(groups, penalty)
        return self._losses[settings]

    def score(self, steps: Steps) -> float:
        return float(self.losses(steps).sum())

    def clearly_better(self, steps: Steps, other: Steps) -> bool:
        """Whether the gain exceeds its own standard error."""
        gains = self.losses(other) - self.losses(steps)
        return bool(gains.mean() > gains.std() / math.sqrt(len(gains)))

    def descend(self, best: Steps, names: list[str], stride: int) -> Steps:
        """Move along one ladder after another, for as long as that gains a thousandth."""
        start = None
        while start != best:
            start = best
            for name in names:
                for way in (stride, -stride):
                    before = best
                    while LADDERS[name][1] <= best[name] + way <= LADDERS[name][2]:
                        moved = best | {name: best[name] + way}
                        if not self.score(moved) < 0.999 * self.score(best):
                            break
                        best = moved
                    if best != before:
                        break
        return best


def _trial_part(readings: Readings, mesh: Mesh, gap: float) -> tuple[Mesh, Readings]:
    """A mesh just fine enough for the gaps, on the middle part of a very large survey."""
    stride = 1
    while 2 * stride <= gap / 2:
        stride *= 2
    middle = readings.places[
        np.argsort(readings.places.sum(axis=1), kind="stable")[len(readings) // 2]
    ]
    distances = np.abs(readings.places - middle).max(axis=1)
    ranked, count = np.sort(distances), min(len(readings), MOST_READINGS)
    while True:
        part = readings[distances <= ranked[count - 1]]
        low = np.floor(part.places.min(axis=0)).astype(int)
        size = np.maximum(np.ceil(part.places.max(axis=0)).astype(int) - low, 1)
        trial = replace(mesh, corner=tuple(low.tolist()), size=tuple(size.tolist()), stride=stride)
        if trial.length <= MOST_SPLINES:
            return trial, part
        if count > FOLDS * ENOUGH // 2:
            count = count * 4 // 5
        else:
            stride *= 2


def _groups(places: Array, gap: float) -> tuple[Array, str]:
    """Number the readings that are withheld together, since close ones share their errors."""
    step = track_step(places)
    if step is not None:
        wanted = max(4 * gap / step, min(50, len(places) / 100))
        run = max(int(min(wanted, len(places) / (2 * FOLDS))), 2)
        return np.arange(len(places)) // run, f"runs of {run}"
    blocks = np.floor((places - places.min(axis=0)) / (2 * gap)).astype(np.int64)
    flat = blocks[:, 0] * (blocks[:, 1].max() + 1) + blocks[:, 1]
    return np.unique(flat, return_inverse=True)[1], "blocks"


def _folds(groups: Array, good: Mask) -> list[Mask]:
    dealt = np.random.default_rng(0).permutation(groups.max() + 1)[groups] % FOLDS
    folds: list[Mask] = []
    for number in range(FOLDS):
        fold = good & (dealt == number)
        if 0 < fold.sum() <= good.sum() - 3 and sum(map(np.sum, folds)) < ENOUGH:
            folds.append(fold)
    return folds
