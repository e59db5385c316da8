"""Choosing how to fill, by withholding known samples and seeing what restores them best."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from helicoid.arrays import Array, as_reals
from helicoid.kernels.threads import in_threads
from helicoid.methods.basic.traces import fill_across, is_sparse, live_traces
from helicoid.methods.filling.expecting import as_in_narrower_gaps
from helicoid.methods.filling.kriging import krige_traces
from helicoid.methods.filling.pieces import Gappy, Piece
from helicoid.methods.filling.settings import NARROW, FillSettings
from helicoid.methods.filling.trials import Trial, lacks_traces, make_trials
from helicoid.operators.vectors import dot

Report = Callable[[str, float], None]
BEHIND = 2  # a candidate drops out with so many times the squared error of the best
CLOSE = 1.3  # the same among methods, in quick trials
SLOW = 1.15  # what filters must beat the other methods by, on data that would keep one waiting
LARGE = 250_000  # samples, from which they would
# Kriging stays unless its squared error is so many times the method's. On field data it nearly
# always helps, and a trial on a few traces can say otherwise by chance.
DOUBT = 1.25
WORTH = 0.97  # the share of the squared error that a blend, or another form, must get under


@dataclass(frozen=True)
class Choice:
    """Settings, and how they did on withheld samples; NaN if there was no trial.

    A trial scores only a few traces, so the real error may be some dB more or less.
    """

    settings: FillSettings
    error: float = math.nan
    """The root mean square."""
    snr: float = math.nan
    """In dB."""


@dataclass
class _Runner:
    """A candidate, and its fill of each trial so far."""

    settings: FillSettings
    fills: list[Array] = field(default_factory=list)


class _Race:
    def __init__(self, trials: list[Trial], progress: Report, *, quick: bool) -> None:
        self.trials, self.progress = trials, progress
        peaks = [float(np.abs(trial.truth).max()) or 1.0 for trial in trials]
        self.units = [max(peaks, default=1.0)] * len(trials)
        if quick:  # these are drawn where the energy is, so each counts alike
            norms = [_power(t.truth / peak) for t, peak in zip(trials, peaks, strict=True)]
            self.units = [peak * (math.sqrt(n) or 1) for peak, n in zip(peaks, norms, strict=True)]

    def withheld(self, grids: Sequence[Array]) -> Array:
        """What the grids of the first trials hold where samples were withheld, as one vector."""
        return self._joined([t.read(grid) for t, grid in zip(self.trials, grids, strict=False)])

    def truth(self, count: int) -> Array:
        return self._joined([trial.truth for trial in self.trials[:count]])

    def _joined(self, parts: list[Array]) -> Array:
        return np.concatenate([(a / u).ravel() for a, u in zip(parts, self.units, strict=False)])

    def misfit(self, grids: Sequence[Array]) -> float:
        return _power(self.withheld(grids) - self.truth(len(grids)))

    def run(self, runners: list[_Runner], count: int) -> list[_Runner]:
        """Have each fill the first trials. Returns those that could."""
        tasks = [(each, at) for each in runners for at in range(len(each.fills), count)]

        def attempt(task: tuple[_Runner, int]) -> Array | None:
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
        self, runners: list[_Runner], count: int, margin: float, slow: float = 1.0
    ) -> list[_Runner]:
        """The best on the first trials, and then any within the margin."""
        able = self.run(runners, count)
        scores = [
            self.misfit(each.fills[:count]) * (slow if "pef" in each.settings.method else 1)
            for each in able
        ]
        order = np.argsort(scores, kind="stable")
        return [able[at] for at in order if scores[at] <= margin * scores[order[0]]]


def choose_fill(piece: Piece, wanted: FillSettings, progress: Report, size: int = 0) -> Choice:
    """Try the candidates that agree with `wanted` on parts of a piece, and return the best.

    With no method named, kriging and a blend with straight lines are then tried on the winner's
    results. `size` is the number of samples that the choice is for, if more than the piece has.
    """
    data = piece.data if isinstance(piece, Gappy) else piece.binned
    sparse = is_sparse(live_traces(data))
    candidates = wanted.candidates(data.ndim, sparse=sparse)
    auto = wanted.method == "auto"
    quick = lacks_traces(data) and (auto or wanted.method == "fourier" or type(piece) is not Gappy)
    race = _Race(make_trials(piece, quick=quick), progress, quick=quick)
    list(in_threads(lambda trial: trial.piece.data, race.trials))  # the candidates share this
    slow = SLOW if max(size, data.size) > LARGE else 1.0
    winner = _quick_winner(race, candidates, slow) if auto and quick else _winner(race, candidates)
    if not winner:
        return Choice(candidates[-1])
    settings, fills = winner.settings, winner.fills
    gappy = [trial.piece.data for trial in race.trials[: len(fills)]]
    if wanted.krige or (auto and data.ndim > 1 and not np.iscomplexobj(data)):
        pairs = zip(fills, map(live_traces, gappy), strict=True)
        kriged = list(in_threads(lambda pair: krige_traces(*pair), pairs))
        before, after = race.misfit(fills), race.misfit(kriged)
        if wanted.krige or before != after < DOUBT * before:  # equal, if no trace is dead
            settings, fills = replace(settings, krige=True), kriged
    truth, found = race.truth(len(fills)), race.withheld(fills)
    level = race.units[0] * math.sqrt(_power(truth) / truth.size)
    blending = wanted.blend or (auto and quick)
    lines = race.withheld(list(map(fill_across, gappy))) if blending else found
    if sparse and isinstance(piece, Gappy):
        truth, found, lines = as_in_narrower_gaps([truth, found, lines], gappy[0].shape[-1])
    if blending:
        settings = replace(settings, blend=wanted.blend or _blend(truth, found, lines, sparse))
        weight, straight = settings.blend or (1, 0)
        found = weight * found + straight * lines
    share = _power(found - truth) / (_power(truth) or 1)
    if quick:
        known = np.abs(data[~np.isnan(data)]).astype(np.float64)
        level = float(known.max() * np.sqrt(np.mean(np.square(known / (known.max() or 1)))))
    return Choice(
        settings, level * math.sqrt(share), -10 * math.log10(share) if share else math.inf
    )


def _winner(race: _Race, candidates: list[FillSettings]) -> _Runner | None:
    """Every candidate makes every trial, until it is far behind."""
    running = list(map(_Runner, candidates))
    for count in range(1, len(race.trials) + 1):
        if not (ahead := race.leaders(running, count, BEHIND)):
            break  # the leader of the earlier trials stands
        running = ahead
    return running[0] if running[0].fills else None


def _quick_winner(race: _Race, candidates: list[FillSettings], slow: float) -> _Runner | None:
    """Each method enters in its usual form. Only the winner's other forms are tried."""
    if not race.trials:
        return None
    usual: dict[tuple[str, bool], _Runner] = {}
    for each in candidates:
        # Narrow radii are for other data altogether, so the usual form does not speak for them.
        narrow = len(each.radii or ()) == 2 and (each.radii or [0])[0] < NARROW
        usual.setdefault((each.method, narrow), _Runner(each))
    # One filter for all traces is slow, and can win only where filters or smoothness lead.
    entrants = [each for each in usual.values() if each.settings.method != "pef"]
    running = race.leaders(entrants, 1, CLOSE, slow)
    if not running or running[0].settings.method in ("apef", "laplacian"):
        late = [each for each in usual.values() if each.settings.method == "pef"]
        running = race.leaders(running + late, 1, CLOSE, slow)
    if not running:
        return None
    for count in range(2, len(race.trials) + 1):
        running = race.leaders(running[:3], count, CLOSE, slow) or running
    winner, entered = running[0], [each.settings for each in usual.values()]
    others = [
        _Runner(each)
        for each in candidates
        if each.method == winner.settings.method and each not in entered
    ]
    # Another form must be clearly better at once to go on.
    score = race.misfit(winner.fills[:1])
    others = [each for each in race.run(others, 1) if race.misfit(each.fills) < WORTH * score]
    return race.leaders([winner, *others], len(winner.fills), 1)[0]


def _blend(truth: Array, found: Array, lines: Array, sparse: bool) -> tuple[float, float] | None:
    """The best weights for the method and for straight lines, in twentieths that add to 1 or less.

    All to straight lines and all to zeros are among them, so neither beats it by much.
    """
    t, f, s = (as_reals(np.ascontiguousarray(each, truth.dtype)) for each in (truth, found, lines))
    # Counted from the method's own result, so that a small error is not lost in rounding.
    error = f - t
    ee, ef, es, ff, fs, ss = (
        dot(x, y) for x, y in ((error, error), (error, f), (error, s), (f, f), (f, s), (s, s))
    )

    def left(weights: tuple[float, float]) -> float:
        a, b = weights[0] - 1, weights[1]
        return ee + 2 * (a * ef + b * es) + a * a * ff + 2 * a * b * fs + b * b * ss

    # Straight lines gain more than any method when the real gaps are narrower than the trial's.
    # So there they get at least the weight that the odds of the two errors, cubed, would give them.
    odds = left((0, 1)) / ee if ee else math.inf
    useful = sparse and 2 * left((0, 1)) < left((0, 0))
    least = int(20 / (1 + odds * odds * odds)) if useful else 0
    best = min(((a / 20, b / 20) for b in range(least, 21) for a in range(21 - b)), key=left)
    close = min(left((0, 1)), left((0, 0))) < BEHIND * ee
    return best if least or left(best) < (1 if close else WORTH) * ee else None


def _power(values: Array) -> float:
    return dot(values, values)
