"""Choosing how to fill, by withholding known samples and seeing what restores them best."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from helicoid.kernels.threads import in_threads
from helicoid.methods.basic.traces import is_sparse, live_traces
from helicoid.methods.filling.finishing import Choice, Heat, finished
from helicoid.methods.filling.gaps import Gaps, evenly_spaced
from helicoid.methods.filling.pieces import Gappy, Piece
from helicoid.methods.filling.race import (
    Race,
    Report,
    briefer,
    quick_winner,
    winner,
)
from helicoid.methods.filling.settings import FillSettings
from helicoid.methods.filling.trials import gap_trials, lacks_traces, make_trials

SLOW = 1.15  # what filters must beat the other methods by, on data that would keep one waiting
LARGE = 250_000  # samples, from which they would
HUGE = 1 << 23  # samples, from which plane-wave destruction would too


def choose_fill(
    piece: Piece,
    wanted: FillSettings,
    progress: Report,
    size: int = 0,
    *,
    alone: bool = False,
    gaps: Sequence[Gaps] = (),
) -> Choice:
    """Try the candidates that agree with `wanted` on parts of a piece, and return the best.

    With no method named, kriging and a blend with straight lines are then tried on the winner's
    results. `size` is the number of samples that the choice is for, if more than the piece has. If
    the piece is `alone`, the winner starts on it meanwhile. `gaps` are those of the whole volume.
    """
    data, auto = piece.binned, wanted.method == "auto"
    sparse = is_sparse(live_traces(data)) or (auto and evenly_spaced(live_traces(data)))
    candidates = wanted.candidates(data.ndim, sparse=sparse)
    quick = lacks_traces(data) and (auto or wanted.method == "fourier" or type(piece) is not Gappy)
    gaps = gaps if lacks_traces(data) and isinstance(piece, Gappy) else ()
    # The commonest kind of gap chooses the method. A named one is tuned on single traces.
    commonest = max(gaps[::-1], key=lambda kind: kind.share) if auto and gaps else None
    heats = []
    for kind in (kind for kind in gaps if kind.box):
        trials, reach = gap_trials(data, kind.box, 3 if kind is commonest else 2)
        heats += (
            [Heat(kind, Race(trials, progress, quick=True, robust=True), reach)] if trials else []
        )
    heats.sort(key=lambda heat: heat.gaps is not commonest)
    rest = next((kind for kind in gaps if not kind.box), Gaps(0, 0, 0.0 if heats else 1.0))
    leads = not heats or heats[0].gaps is not commonest
    if leads or rest.share:
        trials = make_trials(piece, quick=quick, lines=auto)
        race = Race(trials if leads else trials[:2], progress, quick=quick, robust=auto and quick)
        heats.insert(0 if leads else 1, Heat(rest, race))
    race = heats[0].race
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

    finish = partial(finished, heats, best, piece, auto=auto, sparse=sparse)
    # The Fourier method keeps all cores busy by itself.
    early = alone and best.settings.method != "fourier"
    steps: list[Callable[[], Any]] = [finish, start] if early else [finish]
    results: list[Choice] = list(in_threads(lambda step: step(), steps))
    return results[0]
