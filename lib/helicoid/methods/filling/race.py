"""Candidates racing each other through trials, in which the losers drop out early."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from helicoid.arrays import Array, single
from helicoid.kernels.threads import in_threads
from helicoid.methods.filling.settings import NARROW, FillSettings
from helicoid.methods.filling.trials import Trial
from helicoid.operators.vectors import dot

Report = Callable[[str, float], None]
BEHIND = 2  # a candidate drops out with so many times the squared error of the best
LUCK = 1.5  # in quick trials: what that is above 1, times the number of traces withheld
DECIDING = 4  # times the median trace's squared error: the most that any trace counts for
CLEAN = 0.01  # the share of the power left in the error, below which the data have little noise


@dataclass
class Runner:
    """A candidate, and its fill of each trial so far."""

    settings: FillSettings
    fills: list[Array] = field(default_factory=list)


class Race:
    """Runs candidates on trials, and scores them. If `robust`, no single trace decides."""

    def __init__(
        self, trials: list[Trial], progress: Report, *, quick: bool, robust: bool = False
    ) -> None:
        self.trials, self.progress, self.quick, self.robust = trials, progress, quick, robust
        peaks = [float(np.abs(trial.truth).max()) or 1.0 for trial in trials]
        self.units = [max(peaks, default=1.0)] * len(trials)
        if quick:  # these are drawn where the energy is, so each counts alike
            norms = [power(t.truth / peak) for t, peak in zip(trials, peaks, strict=True)]
            self.units = [peak * (math.sqrt(n) or 1) for peak, n in zip(peaks, norms, strict=True)]

    def withheld(self, grids: Sequence[Array]) -> Array:
        """What the grids of the first trials hold where samples were withheld, as one vector."""
        return self._joined([t.read(grid) for t, grid in zip(self.trials, grids, strict=False)])

    def truth(self, count: int) -> Array:
        return self._joined([trial.truth for trial in self.trials[:count]])

    def _joined(self, parts: list[Array]) -> Array:
        return np.concatenate([(a / u).ravel() for a, u in zip(parts, self.units, strict=False)])

    def misfit(self, grids: Sequence[Array]) -> float:
        return power(self.withheld(grids) - self.truth(len(grids)))

    def weights(self, results: Sequence[Array], count: int, most: float = DECIDING) -> Array:
        """A factor for each withheld sample, below 1 on the traces that all results fail on."""
        truth = self.truth(count)
        if not self.robust:
            return np.ones(truth.size, np.float32)
        lengths = np.concatenate([trial.lengths for trial in self.trials[:count]])

        def by_trace(values: Array) -> Array:
            squares = np.square(values.real, dtype=float) + np.square(values.imag, dtype=float)
            return np.bincount(np.repeat(np.arange(lengths.size), lengths), squares)

        errors, energies = np.min([by_trace(each - truth) for each in results], 0), by_trace(truth)
        cap = most * np.median(errors[energies >= 0.01 * np.median(energies)])
        cap = max(cap, 1e-4 * np.median(energies)) or np.inf
        return np.repeat(single(np.sqrt(1 / np.maximum(errors / cap, 1))), lengths)

    def misfits(self, rivals: Sequence[Sequence[Array]]) -> list[float]:
        """The squared error of each one's grids, with weights that are the same for all."""
        if not (rivals and self.robust):
            return list(map(self.misfit, rivals))
        results, count = list(map(self.withheld, rivals)), len(rivals[0])
        weights, truth = self.weights(results, count), self.truth(count)
        return [power(weights * (each - truth)) for each in results]

    def run(self, runners: list[Runner], count: int) -> list[Runner]:
        """Have each fill the first trials. Returns those that could."""
        tasks = [(each, at) for each in runners for at in range(len(each.fills), count)]

        def attempt(task: tuple[Runner, int]) -> Array | None:
            # A candidate may not suit these data. If none does, the real fill will say why.
            try:
                return self.trials[task[1]].piece.run_method(task[0].settings)
            except (ValueError, FloatingPointError):
                return None

        for (runner, at), filled in zip(tasks, in_threads(attempt, tasks), strict=True):
            self.progress("Choosing a method", at / len(self.trials))
            if filled is not None and len(runner.fills) == at:
                runner.fills.append(filled)
        return [each for each in runners if len(each.fills) >= count]

    def leaders(
        self, runners: list[Runner], count: int, margin: float, slow: float = 1.0
    ) -> list[Runner]:
        """The best on the first trials, and then any within the margin."""
        able = self.run(runners, count)
        misfits = self.misfits([each.fills[:count] for each in able])
        scores = [
            misfit * (slow if "pef" in each.settings.method else 1)
            for each, misfit in zip(able, misfits, strict=True)
        ]
        order = np.argsort(scores, kind="stable")
        return [able[at] for at in order if scores[at] <= margin * scores[order[0]]]


def winner(race: Race, candidates: list[FillSettings]) -> Runner | None:
    """Every candidate makes every trial, until it is far behind."""
    running = list(map(Runner, candidates))
    for count in range(1, len(race.trials) + 1):
        if not (ahead := race.leaders(running, count, BEHIND)):
            break  # the leader of the earlier trials stands
        running = ahead
    return running[0] if running[0].fills else None


def quick_winner(race: Race, candidates: list[FillSettings], slow: float) -> Runner | None:
    """Each method enters in its usual form, and trials go on only while the lead is in doubt.

    Filters must be `slow` times as good as the other methods. Their other radii do not enter: after
    kriging, those differ by hundredths of a decibel.
    """
    if not race.trials:
        return None
    forms: dict[str, list[Runner]] = {}
    for each in candidates:
        narrow = each.radii is not None and len(each.radii) == 2 and each.radii[0] < NARROW
        forms.setdefault(f"narrow {each.method}" if narrow else each.method, []).append(
            Runner(each)
        )
    first = {name: runners[0] for name, runners in forms.items()}
    late = {name: first.pop(name) for name in ("pef", "narrow apef") if name in first}
    # The fewer traces a trial withholds, the more of a lead may be luck.
    margin = 1 + LUCK * race.trials[0].piece.data.shape[-1] / race.trials[0].truth.size
    running = race.leaders(list(first.values()), 1, margin, slow)
    leader = next((name for name, each in first.items() if running and each is running[0]), "")
    # The slowest candidates enter only on a sign that they could win, and other forms of the leader
    # only if they cost little.
    entrants = forms[leader][1:] if leader in ("pwd", "fourier") else []
    clean = bool(running) and race.misfit(running[0].fills) < CLEAN * power(race.truth(1))
    if "pef" in late and (clean or leader in ("", "laplacian")):
        entrants.append(late["pef"])
    if "narrow apef" in late and leader in ("", "narrow pwd"):
        entrants.append(late["narrow apef"])
    running = race.leaders(running + entrants, 1, margin, slow)
    for count in range(2, len(race.trials) + 1):
        if len(running) > 1:
            running = (
                race.leaders(running[:3], count, 1 + (margin - 1) / count, slow) or running[:1]
            )
    return running[0] if running else None


def briefer(race: Race, leader: Runner) -> Runner:
    """Plane-wave destruction in a third of the time, if that costs under a tenth of a decibel."""
    settings = leader.settings
    if settings.method == "pwd" and settings.waves == 1 and not settings.brief:
        for brief in race.run([Runner(replace(settings, brief=True))], len(leader.fills)):
            if race.misfit(brief.fills) < 1.023 * race.misfit(leader.fills):
                return brief
    return leader


def power(values: Array) -> float:
    """The sum of squares."""
    return dot(values, values)
