"""After the race: whether to krige and how to blend, and the error that is then to be expected."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from helicoid.arrays import Array, as_reals
from helicoid.kernels.threads import in_threads
from helicoid.methods.basic.traces import fill_across
from helicoid.methods.filling.blending import UNBLENDED, Weights, best_blend
from helicoid.methods.filling.expecting import as_in_narrower_gaps, gain_of_narrowing
from helicoid.methods.filling.gaps import Gaps
from helicoid.methods.filling.level import krige_level
from helicoid.methods.filling.pieces import Gappy, Piece
from helicoid.methods.filling.race import (
    DECIDING,
    Race,
    Runner,
    power,
)
from helicoid.methods.filling.settings import FillSettings
from helicoid.operators.vectors import dot

# Kriging stays unless its squared error is so many times the method's. On field data it nearly
# always helps, and a trial on a few traces can say otherwise by chance.
DOUBT = 1.25
# The share of the power in the method's error, and the times that straight lines have of that.
CLEAR, AHEAD = 0.1, 1.4
TELLING = 30  # as DECIDING, for the error that is told: a missing trace may be a poor one too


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
    by_width: tuple[tuple[int, int, float], ...] = ()
    """For each kind of gap: its least and largest width in traces, and the ratio in dB there."""


@dataclass
class Heat:
    """The trials for one kind of gap, and what the winner made of them."""

    gaps: Gaps
    race: Race
    reach: float = 1.0
    """The width of the trial's gaps over that of the real ones, if it had no room for those."""
    fills: list[Array] = field(default_factory=list)

    @property
    def gappy(self) -> list[Array]:
        return [trial.piece.data for trial in self.race.trials[: len(self.fills)]]

    @property
    def dips_rule(self) -> bool:
        """Whether the method does so well that level kriging is not worth its time."""
        race, error = self.race, self.race.misfit(self.fills)
        clean = error < CLEAR * power(race.truth(len(self.fills)))
        return clean and race.misfit(list(map(fill_across, self.gappy))) > AHEAD * error

    def vectors(self, *, lines: bool, level: bool) -> list[Array]:
        """The truth, and the results of the method, of straight lines and of level kriging."""
        race = self.race
        results = [race.withheld(self.fills)]
        for wanted, fill in ((lines, fill_across), (level, krige_level)):
            results.append(race.withheld(list(map(fill, self.gappy))) if wanted else results[0])
        return [race.truth(len(self.fills)), *results]

    def weighted(self, vectors: list[Array], most: float, *, narrower: bool) -> list[Array]:
        """Those as they count, when no trace's error counts for more than `most` usual ones."""
        weights = self.race.weights(vectors[1:], len(self.fills), most)
        vectors = [weights * each for each in vectors]
        if narrower and not self.gaps.box:
            return as_in_narrower_gaps(vectors, self.gappy[0].shape[-1])
        return vectors


def finished(heats: list[Heat], best: Runner, piece: Piece, *, auto: bool, sparse: bool) -> Choice:
    """The winner with kriging and a blend if they help, and the error that it then has."""
    for heat in heats:
        runner = best if heat is heats[0] else Runner(best.settings)
        heat.race.run([runner], len(heat.race.trials))
        heat.fills = runner.fills
    quick, data = heats[0].race.quick, piece.binned
    heats = [heat for heat in heats if heat.fills and heat.gaps.share] or heats[:1]
    settings, real = best.settings, not np.iscomplexobj(data)
    plain = [heat.race.withheld(heat.fills) for heat in heats]
    if settings.krige or (auto and data.ndim > 1 and real):
        settings = _kriged(heats, settings, auto=auto)
    choosing = auto and quick and settings.blend is None and settings.level is None
    # In a volume the methods average out noise as well, unless whole lines are missing.
    suits = choosing and real and data.ndim <= (3 if sparse else 2)
    level = bool(settings.level) or (suits and not all(heat.dips_rule for heat in heats))
    narrower = sparse and isinstance(piece, Gappy)
    lines = choosing or bool(settings.blend)
    vectors = [heat.vectors(lines=lines, level=level) for heat in heats]
    if choosing:
        weights = _blend(heats, vectors, sparse=sparse, narrower=narrower, level=level)
        # Kriging gains little in even gaps, and where simple fills do nearly as well it harms.
        if sparse and sum(weights[1:]) >= 0.25 and settings != best.settings:
            settings = best.settings
            for each, unkriged in zip(vectors, plain, strict=True):
                each[1] = unkriged
            weights = _blend(heats, vectors, sparse=sparse, narrower=narrower, level=level)
        if weights != UNBLENDED:
            settings = replace(settings, blend=weights[:2], level=weights[2] or None)
    shares = []
    for heat, each in zip(heats, vectors, strict=True):
        truth, *results = heat.weighted(each, TELLING, narrower=narrower)
        found = sum(weight * each for weight, each in zip(settings.weights, results, strict=True))
        share = power(found - truth) / (power(truth) or 1)
        if narrower and not heat.gaps.box:
            # A method that gives half its weight to the simple fills is much like them.
            likeness = min(2 * sum(settings.weights[1:]), 1)
            share *= 1 - likeness * (1 - gain_of_narrowing(data))
        shares.append(heat.reach * share + (1 - heat.reach) * max(share, 1))
    counts = [heat.gaps.share or 1 for heat in heats]
    share = math.fsum(np.multiply(shares, counts)) / math.fsum(counts)
    by_width = [
        (heat.gaps.narrowest, heat.gaps.widest, decibels(each))
        for heat, each in zip(heats, shares, strict=True)
        if heat.gaps.widest
    ]
    error = _strength(heats[0], data) * math.sqrt(share)
    return Choice(settings, error, decibels(share), tuple(sorted(by_width)))


def _kriged(heats: list[Heat], settings: FillSettings, *, auto: bool) -> FillSettings:
    """The settings with kriging, unless it harms. If it stays, the heats take its results."""
    steady = settings.steady or (auto and settings.method != "fourier")
    kriging = replace(settings, krige=True, steady=steady)
    results, change = [], 0.0
    for heat in heats:
        pairs = zip(heat.fills, heat.gappy, strict=True)
        results.append(list(in_threads(lambda pair: kriging.kriged(*pair), pairs)))
        before, after = heat.race.misfits([heat.fills, results[-1]])
        # They are equal if no trace is dead.
        if before != after:
            change += (heat.gaps.share or 1) * (after / before - DOUBT if before else 1)
    if change >= 0 and not settings.krige:
        return settings
    for heat, kriged in zip(heats, results, strict=True):
        heat.fills = kriged
    return kriging


def _blend(
    heats: list[Heat], vectors: list[list[Array]], *, sparse: bool, narrower: bool, level: bool
) -> Weights:
    """Each kind of gap counts by its share of the traces, and not by its error."""
    total = np.zeros((4, 4))
    for heat, each in zip(heats, vectors, strict=True):
        products = _products(*heat.weighted(each, DECIDING, narrower=narrower))
        total += (heat.gaps.share or 1) * products / (products[0, 0] or 1)
    return best_blend(total, sparse=sparse, level=level)


def _products(truth: Array, *results: Array) -> Array:
    rows = [as_reals(np.ascontiguousarray(each, truth.dtype)) for each in (truth, *results)]
    rows[0] = rows[1] - rows[0]
    return np.array([[dot(a, b) for b in rows] for a in rows])


def _strength(heat: Heat, data: Array) -> float:
    """The RMS of what is to be restored."""
    if not heat.race.quick:
        truth = heat.race.truth(len(heat.fills))
        return heat.race.units[0] * math.sqrt(power(truth) / truth.size)
    known = np.abs(data[~np.isnan(data)]).astype(np.float64)  # those trials are louder than this
    return float(known.max() * np.sqrt(np.mean(np.square(known / (known.max() or 1)))))


def unbalanced(choice: Choice, gain: float, certainty: float) -> Choice:
    """From balanced traces to the true ones, of whose power only a share can be known."""

    def share(snr: float) -> float:
        return float(1 - certainty + certainty * 10 ** (-snr / 10))

    more = math.sqrt(share(choice.snr) / (10 ** (-choice.snr / 10) or 1))
    by_width = tuple((low, high, decibels(share(snr))) for low, high, snr in choice.by_width)
    return Choice(
        choice.settings, choice.error * gain * more, decibels(share(choice.snr)), by_width
    )


def decibels(share: float) -> float:
    """The signal-to-noise ratio, if this share of the power is error."""
    return -10 * math.log10(share) + 0.0 if share else math.inf
