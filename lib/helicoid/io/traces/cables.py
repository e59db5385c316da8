"""Cables and receiver lines that a record holds one after another, laid side by side.

The end of one cable is not near the start of the next, so a row of traces is cut where its places
jump, if the parts then lie beside each other. A jump along the line is only a gap in it.
"""

from dataclasses import dataclass, replace

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.field import Axis
from helicoid.io.traces.survey import Survey, inside_outline

JUMP = 1.5  # steps between traces, by which a move must miss the usual one
FEWEST = 3  # traces on a cable
MOST = 0.8  # the least share of a row's traces that must lie in runs without a jump
WIDEST = 4  # cells for each of the row's, beyond which the cables are not side by side


@dataclass
class Cables:
    """Where the cells of a row go."""

    cells: Array
    """[cable, place along it]: the index in the row, or -1."""

    def owners(self, size: int) -> Array:
        """The cable of each cell of the row, or -1."""
        cables, places = np.nonzero(self.cells >= 0)
        found = np.full(size, -1)
        found[self.cells[cables, places]] = cables
        return found


def side_by_side(survey: Survey, points: Array, label: str) -> Survey | None:
    """The survey with its last axis cut into two, if it holds several lines.

    `points` has x and y for each trace of the file, or only its offset; NaN where it is unknown.
    """
    size = survey.traces.shape[-1]
    rows = survey.traces.reshape(-1, size)
    known = (rows >= 0) & ~np.isnan(points[rows, 0])
    fullest = int(known.sum(axis=1).argmax())
    usual = _cables(points[rows[fullest]], known[fullest])
    if usual is None:
        return None
    owners, layouts = usual.owners(size), []
    for row, given in zip(rows, known, strict=True):
        # The spread may change from shot to shot. Where it does not, the fullest shows it best.
        own = _cables(points[row], given)
        cuts = [np.diff(each[given]) != 0 for each in (owners, own.owners(size))] if own else []
        differs = own and ((owners[row >= 0] < 0).any() or (cuts[1] & ~cuts[0]).any())
        layouts.append((own if own and differs else usual).cells)
    shape = np.max([each.shape for each in layouts], axis=0)
    order = np.full((len(rows), *shape), -1)
    for number, cells in enumerate(layouts):
        order[number, : len(cells), : cells.shape[1]] = np.where(
            cells < 0, -1, cells + number * size
        )
    order = order.reshape(*survey.traces.shape[:-1], *shape)
    traces = np.where(order < 0, -1, survey.traces.flat[order])
    closed = ~inside_outline(survey.traces >= 0)
    closed |= False if survey.closed is None else survey.closed
    return replace(
        survey,
        traces=traces,
        axes=[*survey.axes[:-1], Axis(label=label), Axis(label="Trace")],
        closed=(order < 0) | closed.flat[order],
        blank=None if survey.blank is None else (order >= 0) & survey.blank.flat[order],
        extras=np.union1d(survey.extras, np.setdiff1d(rows[rows >= 0], traces)),
        order=order,
    )


def _cables(points: Array, known: Mask) -> Cables | None:
    index = np.flatnonzero(known)
    if index.size < 2 * FEWEST:
        return None
    has_map = points.shape[1] == 2
    along, jumps = _along(points[index], np.diff(index))
    runs = np.split(np.arange(index.size), np.flatnonzero(jumps) + 1)
    runs = [run for run in runs if run.size >= FEWEST]
    if sum(map(len, runs)) < MOST * index.size:
        return None
    lines = runs[:1]
    for run in runs[1:]:
        spans = [(along[each].min(), along[each].max()) for each in (lines[-1], run)]
        shared = min(high for _, high in spans) - max(low for low, _ in spans)
        if shared > 0.5 * min(high - low for low, high in spans):
            lines.append(run)
        else:
            lines[-1] = np.append(lines[-1], run)
    ways = np.array([1 if along[line[-1]] > along[line[0]] else -1 for line in lines])
    # Offsets that fall and then rise are those of a split spread.
    if len(lines) < 2 or (not has_map and np.ptp(ways)):
        return None
    firsts, lasts = (index[[line[end] for line in lines]] for end in (0, -1))
    starts = along[[line[0] for line in lines]] * ways[0]
    ways = ways * ways[0]
    # Cell i of the row lies at shift + way * i along its cable.
    shifts = np.rint(starts - starts[0]).astype(int) - ways * firsts
    length, left = divmod(known.size, len(lines))
    cuts = length * np.arange(len(lines))
    if left or (cuts > firsts).any() or (cuts + length <= lasts).any():
        shifts = shifts if has_map else -firsts
        cuts = _cuts(firsts, lasts, shifts, ways)
    elif not has_map:
        shifts = -cuts
    cable = cuts.searchsorted(np.arange(known.size), side="right") - 1
    places = shifts[cable] + ways[cable] * np.arange(known.size)
    # A few absent channels between two cables are on one of them. Many are unused numbers.
    between = [np.arange(last, first) for last, first in zip(lasts, firsts[1:], strict=False)]
    taken = places[np.concatenate([index, *(each for each in between if each.size <= FEWEST)])]
    low, high = taken.min(), taken.max()
    if len(lines) * (high - low + 1) > WIDEST * known.size:
        return None
    inside = np.flatnonzero((places >= low) & (places <= high))
    cells = np.full((len(lines), high - low + 1), -1)
    cells[cable[inside], places[inside] - low] = inside
    return Cables(cells)


def _along(points: Array, gaps: Array) -> tuple[Array, Mask]:
    """Places along the usual direction, in usual steps, and the moves that are no such steps."""
    moves = np.diff(points, axis=0)
    steps = moves / gaps[:, None]
    sizes = np.sum(steps**2, axis=1)
    middle = steps[np.argsort(sizes, kind="stable")[len(sizes) // 2]]
    usual = np.median(steps * np.where(np.sum(steps * middle, axis=1) < 0, -1, 1)[:, None], axis=0)
    square = float(np.sum(usual**2))
    if not square:
        return np.zeros(len(points)), np.zeros(len(gaps), bool)
    misses = [np.sum((moves - way * gaps[:, None] * usual) ** 2, axis=1) for way in (1, -1)]
    along = np.sum((points - points[0]) * usual, axis=1) / square
    # Where a line turns back on the next, the move is across them both.
    across = 4 * (np.diff(along) / gaps) ** 2 * square < sizes
    return along, (np.minimum(*misses) > JUMP**2 * square) | (across & _turns(np.diff(along)))


def _turns(moves: Array) -> Mask:
    """Which moves lie between two that go opposite ways, by most of a step."""
    return np.r_[False, moves[:-2] * moves[2:] < -0.6, False]


def _cuts(firsts: Array, lasts: Array, shifts: Array, ways: Array) -> Array:
    """Where each cable starts in the row. It takes absent channels as far as the others reach."""
    ends = np.concatenate([shifts + ways * firsts, shifts + ways * lasts])
    reach = ways * (np.where(ways > 0, ends.min(), ends.max()) - shifts)
    return np.append(0, reach[1:].clip(lasts[:-1] + 1, firsts[1:]))
