"""Choosing how to fill, by withholding known samples and seeing what restores them best."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from helicoid.arrays import Array, as_reals
from helicoid.kernels.threads import in_threads
from helicoid.methods.basic.traces import fill_across, is_sparse, live_traces
from helicoid.methods.filling.expecting import as_in_narrower_gaps
from helicoid.methods.filling.pieces import Gappy, Piece
from helicoid.methods.filling.race import (
    BEHIND,
    Race,
    Report,
    Runner,
    briefer,
    power,
    quick_winner,
    winner,
)
from helicoid.methods.filling.settings import FillSettings
from helicoid.methods.filling.trials import lacks_traces, make_trials
from helicoid.operators.vectors import dot

SLOW = 1.15  # what filters must beat the other methods by, on data that would keep one waiting
LARGE = 250_000  # samples, from which they would
HUGE = 1 << 23  # samples, from which plane-wave destruction would too
# Kriging stays unless its squared error is so many times the method's. On field data it nearly
# always helps, and a trial on a few traces can say otherwise by chance.
DOUBT = 1.25
WORTH = 0.97  # the share of the squared error that a blend must get under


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


def choose_fill(
    piece: Piece, wanted: FillSettings, progress: Report, size: int = 0, *, alone: bool = False
) -> Choice:
    """Try the candidates that agree with `wanted` on parts of a piece, and return the best.

    With no method named, kriging and a blend with straight lines are then tried on the winner's
    results. `size` is the number of samples that the choice is for, if more than the piece has. If
    the piece is `alone`, the winner starts on it meanwhile.
    """
    data, auto = piece.binned, wanted.method == "auto"
    sparse = is_sparse(live_traces(data))
    candidates = wanted.candidates(data.ndim, sparse=sparse)
    quick = lacks_traces(data) and (auto or wanted.method == "fourier" or type(piece) is not Gappy)
    race = Race(make_trials(piece, quick=quick), progress, quick=quick)
    list(in_threads(lambda trial: trial.piece.data, race.trials))  # the candidates share this
    slow = SLOW if max(size, data.size) > LARGE else 1.0
    best = quick_winner(race, candidates, slow) if auto and quick else winner(race, candidates)
    if not best:
        return Choice(candidates[-1])
    if size > HUGE and isinstance(piece, Gappy) and not sparse:
        best = briefer(race, best)

    def start() -> None:
        with suppress(ValueError):  # the real fill will say why
            piece.run_method(best.settings)

    finish = partial(_finished, race, best, piece, auto=auto, sparse=sparse)
    # The Fourier method keeps all cores busy by itself.
    early = alone and best.settings.method != "fourier"
    steps: list[Callable[[], Any]] = [finish, start] if early else [finish]
    results: list[Choice] = list(in_threads(lambda step: step(), steps))
    return results[0]


def _finished(race: Race, best: Runner, piece: Piece, *, auto: bool, sparse: bool) -> Choice:
    """The winner with kriging and a blend if they help, and the error that it then has."""
    race.run([best], len(race.trials))
    settings, fills, data = best.settings, best.fills, piece.binned
    gappy = [trial.piece.data for trial in race.trials[: len(fills)]]
    if settings.krige or (auto and data.ndim > 1 and not np.iscomplexobj(data)):
        pairs = zip(fills, gappy, strict=True)
        steady = settings.steady or (auto and settings.method != "fourier")
        kriging = replace(settings, krige=True, steady=steady)
        kriged = list(in_threads(lambda pair: kriging.kriged(*pair), pairs))
        before, after = race.misfit(fills), race.misfit(kriged)
        if settings.krige or before != after < DOUBT * before:  # equal, if no trace is dead
            settings, fills = kriging, kriged
    truth, found = race.truth(len(fills)), race.withheld(fills)
    level = race.units[0] * math.sqrt(power(truth) / truth.size)
    if race.quick:  # these trials are louder than the whole
        known = np.abs(data[~np.isnan(data)]).astype(np.float64)
        level = float(known.max() * np.sqrt(np.mean(np.square(known / (known.max() or 1)))))
    blending = settings.blend or (auto and race.quick)
    lines = race.withheld(list(map(fill_across, gappy))) if blending else found
    if sparse and isinstance(piece, Gappy):
        truth, found, lines = as_in_narrower_gaps([truth, found, lines], gappy[0].shape[-1])
    if blending:
        blend = settings.blend or _blend(truth, found, lines, sparse)
        # Kriging gains little in even gaps, and where straight lines do nearly as well it harms.
        plain = auto and sparse and not best.settings.krige and blend and blend[1] >= 0.25
        settings = replace(best.settings if plain else settings, blend=blend)
        weight, straight = blend or (1, 0)
        found = weight * found + straight * lines
    share = power(found - truth) / (power(truth) or 1)
    snr = -10 * math.log10(share) + 0.0 if share else math.inf
    return Choice(settings, level * math.sqrt(share), snr)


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
