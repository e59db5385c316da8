"""Choosing a map's settings by how well it predicts readings that it was not given."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from helicoid.arrays import Array
from helicoid.kernels.threads import in_threads, threads_allowed
from helicoid.methods.gridding.energy import Mesh, Settings
from helicoid.methods.gridding.kriging import Kriging
from helicoid.methods.gridding.surface import Readings
from helicoid.methods.gridding.trials import Split, Survey, Trials, search_mesh, trial_part, trusted

FINER_PAYS = 0.93  # the search goes on, on the survey's own mesh, if that cuts the mean error so
FAR_OUT = 2.0  # ranges of the good values; a suspect beyond that is not worth a trial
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
ANISOTROPIES = (1, 1.5, 2, 3, 4)
# Where the search may start, since a stiff plate and a slack membrane lie in valleys of their own.
STARTS = [{}, {"tension": -1, "epsilon": 0}, {"tension": 5, "epsilon": 1}]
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


@dataclass(frozen=True)
class Choice:
    """What the trials found."""

    settings: Settings
    split: Split | None = None
    errors: Array | None = None
    """At the readings that the split withholds, fold by fold. Those set aside are left out."""
    keep_all: bool = False
    """Whether withheld readings are predicted clearly better with none set aside."""
    least_squares: bool = False
    """The same for large misfits counting in full."""
    kriging: float = 0.0
    """The share of kriging in the map."""

    def validation(self, scale: float) -> Validation | None:
        """The errors in the unit of the readings, if there were trials."""
        if self.split is None or (errors := self.errors) is None:
            return None
        rms, mean = math.sqrt(np.mean(errors * errors)), float(np.mean(np.abs(errors)))
        withheld = f"runs of {self.split.run}" if self.split.run else "blocks"
        return Validation(scale * rms, scale * mean, len(errors), withheld)


def raced(choice: Choice, kriging: Kriging, share: float | None) -> Choice:
    """Try kriging on the spline's folds, and choose its share if that is not given.

    The spline was tuned on these folds, which flatters it. So kriging takes all if it wins, and
    otherwise half, unless that half does harm by two standard errors. On a field that is more
    elongated than any spline that is tried, it takes all unless it clearly loses.
    """
    if (split := choice.split) is None or choice.errors is None:
        return replace(choice, kriging=share or 0.0)
    readings, spline = split.readings, choice.errors
    if choice.keep_all:
        readings = replace(readings, weights=trusted(readings.weights))
    tested = [np.flatnonzero(fold & (readings.weights > 0)) for fold in split.folds]

    def predicted(number: int) -> Array:
        return kriging.of(readings[~split.folds[number]]).at(readings.places[tested[number]])[0]

    rows = np.concatenate(tested)
    errors = np.concatenate(list(in_threads(predicted, range(len(tested))))) - readings.values[rows]
    if share is None:
        none, half, whole = (split.losses(e, rows) for e in (spline, (spline + errors) / 2, errors))
        elongated = kriging.covariance.anisotropy > ANISOTROPIES[-1]
        wins = not _clearly_less(none, whole) if elongated else whole.sum() < none.sum()
        share = 1.0 if wins else 0.0 if _clearly_less(none, half, 2) else 0.5
    return replace(choice, errors=(1 - share) * spline + share * errors, kriging=share)


def choose_settings(
    readings: Readings,
    mesh: Mesh,
    survey: Survey,
    gap: float,
    given: Mapping[str, float],
    progress: Callable[[str, float], None],
) -> Choice:
    """Search for the settings that are not given."""
    mesh, readings = trial_part(readings, mesh, gap)
    split, search = Split.of(readings, survey, gap), _Search(gap, given)
    best = {name: first for name, (first, _, _) in LADDERS.items()}
    if not split.folds:
        return Choice(search.settings(best))
    counter = itertools.count(1)

    def tick() -> None:
        done = next(counter)
        progress("choosing settings", done / max(USUAL_TRIALS, done + 3))

    search.trials = quick = Trials(split, search_mesh(mesh, gap), tick)
    free = [name for name in LADDERS if name not in given]
    if given.get("drift_size") == 0:
        free = [name for name in free if name != "drift_length"]
    plain = [name for name in free if name not in ("anisotropy", "azimuth")]
    starts = [best | start for start in STARTS]
    quick.run([search.settings(each) for each in starts])
    best = min(starts, key=search.score)
    best = search.descend(search.descend(best, plain, 2), plain, 1)
    if "anisotropy" in free or ("azimuth" in free and given["anisotropy"] > 1):
        turns = [best | {"anisotropy": 2, "azimuth": step} for step in (0, 2, 4, 6)]
        quick.run([search.settings(each) for each in turns])
        stretched = min(turns, key=search.score)
        if "anisotropy" in given or _clearly_less(search.losses(stretched), search.losses(best)):
            best = search.descend(stretched, free, 1)
    if quick.mesh != mesh:
        search.trials = Trials(split, mesh, tick, quick)
        # A coarse mesh overshoots between close readings, and so asks for too much smoothing.
        closer = _moved(best, "epsilon", -1) or best
        search.trials.run([search.settings(each) for each in (best, closer)])
        fine, coarse = (each.errors(search.settings(best)) for each in (search.trials, quick))
        pays = np.abs(fine).sum() < FINER_PAYS * np.abs(coarse).sum()
        if pays or search.score(closer) < search.score(best):
            best = search.descend(best, plain, 1)
    return _judged(search.settings(best), quick, search.trials)


def _judged(settings: Settings, quick: Trials, fine: Trials) -> Choice:
    """Try whether doubting readings helps, and measure the error to expect."""
    split, weights = quick.split, quick.split.readings.weights
    rows = np.concatenate([np.flatnonzero(fold) for fold in split.folds])
    good, suspects = weights[rows] > 0, split.readings.values[weights == 0]
    kinds = [True, False] if len(suspects) and np.abs(suspects).max() < FAR_OUT else [True]
    errors, *trusting = in_threads(lambda kind: quick.other_errors(settings, robust=kind), kinds)
    softened = np.isfinite(split.readings.thresholds).any()
    squares = softened and _clearly_less(
        quick.losses(settings), split.losses(errors[good], rows[good])
    )
    if squares:
        errors[good] = quick.errors(settings)
    keep_all = any(
        _clearly_less(split.losses(each, rows), split.losses(errors, rows)) for each in trusting
    )
    errors = errors[good] if fine is quick else fine.errors(settings)
    if keep_all:
        errors, squares = trusting[0], False
    return Choice(settings, split, errors, keep_all, bool(squares))


def _clearly_less(losses: Array, others: Array, times: float = 1) -> bool:
    """Whether the gain exceeds its own standard error, so many times."""
    gains = others - losses
    return bool(gains.mean() > times * gains.std() / math.sqrt(len(gains)))


class _Search:
    """Steps on the ladders, scored by trials."""

    trials: Trials

    def __init__(self, gap: float, given: Mapping[str, float]) -> None:
        self._gap, self._given = gap, given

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
            ANISOTROPIES[steps["anisotropy"]],
            22.5 * (steps["azimuth"] % 8),
            math.ldexp(1, steps["drift_size"]),
            math.ldexp(1, 2 * steps["drift_length"]),
        )
        found = replace(found, **self._given)
        return found if found.anisotropy > 1 else replace(found, azimuth=0.0)

    def losses(self, steps: Steps) -> Array:
        return self.trials.losses(self.settings(steps))

    def score(self, steps: Steps) -> float:
        return float(self.losses(steps).sum())

    def descend(self, best: Steps, names: list[str], stride: int) -> Steps:
        """Move along one ladder after another, for as long as that gains a thousandth."""
        start = None
        while start != best:
            start = best
            for name in names:
                for way in (stride, -stride):
                    before = best
                    while moved := _moved(best, name, way):
                        guess = _moved(best, name, -way if best == before else 2 * way)
                        later = names[names.index(name) + 1 :] + names[: names.index(name)]
                        others = [_moved(best, n, w) for n in later for w in (stride, -stride)]
                        self._look_ahead([moved, best, *filter(None, [guess, *others])])
                        if not self.score(moved) < 0.999 * self.score(best):
                            break
                        best = moved
                    if best != before:
                        break
        return best

    def _look_ahead(self, candidates: Sequence[Steps]) -> None:
        """While the first is tried, let idle cores try those that are likely to come next."""
        wanted = list(dict.fromkeys(map(self.settings, candidates)))
        if not self.trials.has_tried(wanted[0]):
            new = [each for each in wanted if not self.trials.has_tried(each)]
            self.trials.run(new[: max(threads_allowed() // len(self.trials.split.folds), 1)])


def _moved(steps: Steps, name: str, way: int) -> Steps | None:
    _, lowest, highest = LADDERS[name]
    return steps | {name: steps[name] + way} if lowest <= steps[name] + way <= highest else None
