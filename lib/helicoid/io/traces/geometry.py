"""How a file's traces lie beside each other: as lines, as gathers, along one key, or in order.

Each reading of the headers is tried in turn. The one that is taken is put into words, with the
flags for any other that is plausible.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from helicoid.arrays import Array, Mask, Shape
from helicoid.io.field import Axis
from helicoid.io.scatter import fit_lattice
from helicoid.io.traces import headers as fields
from helicoid.io.traces.cables import side_by_side
from helicoid.io.traces.keys import LABELS, NAMES, Keys, blank_traces
from helicoid.io.traces.layout import TraceFile
from helicoid.io.traces.placing import counted, lay_out, span
from helicoid.io.traces.survey import SPARSEST, Survey, can_number_lines, check_no_lines, line_words

DENSITY = 0.2  # the least share of a key's even steps that must hold a trace, except for lines
REPEATS = 0.1  # the share of traces that may repeat a place; with more, a key is missing
STACKED = 4  # the code of the sorting, in the binary header
SHOT, CHANNEL, CDP, OFFSET = fields.RECORD, fields.CHANNEL, fields.ENSEMBLE, fields.OFFSET


@dataclass
class Along:
    """One axis: the index of each trace on it."""

    index: Array
    axis: Axis
    name: str = ""
    """The key whose even steps it follows; none if it only counts."""
    byte: int = 0


@dataclass
class Reading:
    """One way to lay the traces out."""

    what: str
    axes: list[Along]
    lines: list[int] = field(default_factory=list)

    @property
    def shape(self) -> Shape:
        return tuple(int(each.index.max()) + 1 for each in self.axes)

    @property
    def cells(self) -> Array:
        return np.asarray(np.ravel_multi_index([each.index for each in self.axes], self.shape))


def find_geometry(file: TraceFile, line_bytes: tuple[int, int] | None) -> Survey:
    """Lay out the seismic traces so that neighbours in the grid are neighbours on the ground."""
    lines, blank = line_words(line_bytes), blank_traces(file)
    finder = _Finder(Keys(file, ~file.auxiliary & ~blank), lines)
    found = list(filter(finder.fits, finder.readings())) if lines else []
    if lines and not (found and found[0].lines) and (line_bytes or not finder.stack()):
        check_no_lines(finder.columns, line_bytes, str(file.path))
    if not found:
        numbers = np.flatnonzero(~file.auxiliary)
        order = Along(np.arange(numbers.size), Axis(label="Trace"))
        survey = lay_out(file, numbers, [order.index], [order.axis], np.zeros_like(blank))
        survey.blank = blank[numbers]
        survey.notes.insert(
            0, f"Geometry: {counted(numbers.size, 'trace')} in the order of the file."
        )
        survey.notes += finder.hint(Reading("", [order])) if lines else []
        return finder.cut(survey) if lines else survey
    taken = found[0]
    indices, axes = [each.index for each in taken.axes], [each.axis for each in taken.axes]
    survey = lay_out(file, finder.numbers, indices, axes, blank, taken.axes[-1].byte)
    survey.keys = taken.lines
    if not taken.axes[-1].name:
        survey.closed = survey.traces < 0
    spans = map(span, [each.name for each in taken.axes], survey.axes, survey.traces.shape)
    survey.notes.insert(0, f"Geometry: {taken.what}, {'; '.join(spans)}.")
    survey.notes += finder.hint(taken) or _alternatives(taken, found[1:])
    in_rows = taken.axes[-1].byte in (0, CHANNEL, CDP) and taken.what != "midpoint gathers"
    in_rows &= all(each.axis.label != "Cable" for each in taken.axes)
    return finder.cut(survey) if in_rows and not taken.lines else survey


def _alternatives(taken: Reading, others: Sequence[Reading]) -> list[str]:
    def flags(reading: Reading) -> str:
        return " ".join(["--keys", *(each.name for each in reading.axes)])

    for other in others:
        same = sorted(other.shape) == sorted(taken.shape)
        if not same and all(each.name for each in [*taken.axes, *other.axes]):
            return [f"That is {flags(taken)}. To read them as {other.what}, give {flags(other)}."]
    return []


class _Finder:
    def __init__(self, keys: Keys, lines: Sequence[int]) -> None:
        self.keys, self.numbers = keys, np.flatnonzero(keys.sound)
        self.labels = dict(zip(lines, ("Inline", "Crossline"), strict=False))
        self.lines = [byte for byte in dict.fromkeys(lines) if can_number_lines(self.word(byte))]

    def columns(self, wanted: list[int]) -> dict[int, Array]:
        return {at: each[self.numbers] for at, each in self.keys.file.columns(wanted).items()}

    def word(self, byte: int) -> Array:
        return self.columns([byte])[byte]

    def readings(self) -> Iterator[Reading]:
        """From the likeliest on."""
        varies = self.keys.varies
        lines = [self.even(byte, 1 / SPARSEST) for byte in self.lines]
        grid = _slowest_first([each for each in lines if each]) if all(lines) else []
        if grid:
            what = "a volume" if len(grid) == 2 else "a line"
            yield Reading(what, grid, [each.byte for each in grid])
        stack = self.stack()
        if stack and self.is_stacked():
            yield stack
            stack = None
        kinds = [("midpoint gathers", grid, [OFFSET])] if grid else []
        for what, byte, inner in (
            ("shot records", SHOT if varies(SHOT) else fields.SOURCE[0], [CHANNEL, OFFSET]),
            ("midpoint gathers", CDP, [OFFSET]),
        ):
            kinds += [(what, [self.ensembles(byte)], inner)] if varies(byte) else []
        # Gathers that lie together in the file come first.
        for what, outer, inner in sorted(kinds, key=lambda kind: not _in_runs(_joined(kind[1]))):
            yield from self.gathers(what, outer, inner, outer is grid)
        alone = [("a gather", OFFSET)]
        alone += [] if varies(SHOT) else [("a shot record", CHANNEL)]
        alone += [] if varies(OFFSET) else [("a line", at) for at in fields.MIDPOINT]
        if not varies(SHOT) and (cables := self.numbered_cables()):
            yield Reading("a shot record", cables)
        for what, byte in alone:
            if varies(byte) and (along := self.even(byte)):
                yield Reading(what, [along])
        for byte in filter(varies, (CHANNEL, OFFSET)):  # gathers that show only by starting over
            jumps = _starts_over(self.word(byte))
            outer = [Along(np.append(0, jumps.cumsum()), Axis(label="Gather"))]
            yield from self.gathers("gathers", outer, [byte], False) if jumps.any() else ()
        if stack:
            yield stack

    def stack(self) -> Reading | None:
        """A 2-D line, with one trace to a midpoint."""
        if not self.keys.varies(CDP) or not (along := self.even(CDP)):
            return None
        line = Reading("a line", [along])
        return line if self.fits(line) else None

    def is_stacked(self) -> bool:
        """Whether offsets are all one, or only what stacking left: they turn every few traces."""
        steps = np.diff(self.word(OFFSET))
        turns = np.count_nonzero(np.diff(np.sign(steps[steps != 0])))
        in_order = (
            not (np.diff(self.word(CDP)) < 0).any() or not (np.diff(self.word(CDP)) > 0).any()
        )
        left_over = (
            4 * turns > np.count_nonzero(steps) > 4 or 2 * np.count_nonzero(steps) < steps.size
        )
        said = self.keys.file.binary("sorting") == STACKED
        return bool(not steps.any() or (in_order and (left_over or said)))

    def cut(self, survey: Survey) -> Survey:
        """With the cables of a record, or the lines of a stack, side by side if it has several."""
        keys = self.keys
        stacked = keys.has_midpoints and (self.is_stacked() or not keys.varies(OFFSET))
        if stacked:
            points = keys.points("cdp")
        elif any(map(keys.varies, fields.RECEIVER)):
            points = keys.points("g")
        elif survey.axes[-1].label == "Channel":
            points = np.where(keys.sound, keys["offset"], np.nan)[:, None]
        else:
            return survey
        label = "Line" if stacked else "Cable"
        if not (found := side_by_side(survey, points, label)):
            return survey
        count, length = found.traces.shape[-2:]
        found.notes[1:1] = [
            f"Their places show {counted(count, label.lower())} of up to {length:,} traces, which "
            "are laid side by side; --line-bytes 0 0 keeps the order of the file."
        ]
        return found

    def gathers(
        self, what: str, outer: list[Along], inner: list[int], lines: bool
    ) -> Iterator[Reading]:
        gather = _joined(outer)
        if 1.5 * np.unique(gather).size > gather.size:
            return
        numbered = [each.byte for each in outer] if lines else []
        if CHANNEL in inner and (numbered_cables := self.numbered_cables()):
            yield Reading(what, [*outer, *numbered_cables])
        for byte in filter(self.keys.varies, inner):
            if along := self.even(byte):
                # Midpoint gathers take turns, each with every n-th of the offsets.
                order = np.lexsort((along.index, gather))
                steps = np.diff(along.index[order])[np.diff(gather[order]) == 0]
                if (every := int(np.gcd.reduce(steps))) > 1:
                    axis = Axis(along.axis.origin, along.axis.step * every, along.axis.label)
                    along = Along(along.index // every, axis, along.name, byte)
                axes = [along, *outer] if _in_runs(along.index) else [*outer, along]
                yield Reading(what, axes, numbered if axes[-1] is along else [])
                if byte == CHANNEL and _in_runs(gather):  # each cable may count its own channels
                    starts = np.append(True, np.diff(gather) != 0)
                    cable = np.append(0, _starts_over(self.word(byte)).cumsum())
                    cable -= cable[starts][starts.cumsum() - 1]
                    cables = Along(cable, Axis(label="Cable"))
                    yield from [Reading(what, [*outer, cables, along])] if cable.any() else ()
        if _in_runs(gather):
            starts = np.append(True, np.diff(gather) != 0)
            rank = self.numbers - self.numbers[starts][starts.cumsum() - 1]
            yield Reading(what, [*outer, Along(rank, Axis(label="Trace"))], numbered)

    def numbered_cables(self) -> list[Along]:
        """Channels such as 1 to 48, 1001 to 1048 and so on, unless their places can tell more."""
        channels = self.word(CHANNEL)
        if any(map(self.keys.varies, (OFFSET, *fields.RECEIVER))) and self.even(CHANNEL):
            return []
        for base in (10_000, 1000, 100):
            cable, place = np.divmod(channels, base)
            if np.ptp(cable) and 2 < np.ptp(place) + 1 == np.unique(place).size < 0.7 * base:
                cable = np.unique(cable, return_inverse=True)[1]
                along = Along(place - place.min(), Axis(int(place.min()), 1, "Channel"), "channel")
                return [Along(cable, Axis(label="Cable")), along]
        return []

    def even(self, byte: int, density: float = DENSITY) -> Along | None:
        """The axis of a key that goes in even steps, which runs as the file does."""
        name, values = NAMES.get(byte, str(byte)), self.word(byte).astype(np.float64)
        precision = 0.0 if byte in self.labels else self.keys.precision(name)
        if byte in fields.COORDINATES and byte not in self.labels:
            values = self.keys[name][self.numbers]
        if not (lattice := fit_lattice(values, precision, density)):
            return None
        first, step = lattice
        index = np.rint((values - first) / step).astype(np.int64)
        if np.sign(np.diff(index)).sum() < 0:
            first, step, index = first + step * int(index.max()), -step, index.max() - index
        label = self.labels.get(byte) or LABELS.get(name, name)
        return Along(index, Axis(first, step, label), name, byte)

    def ensembles(self, byte: int) -> Along:
        """Gaps in the numbers of shots are absent shots only if the sources skip places too."""
        along = self.even(byte, 0.5 if byte == SHOT else DENSITY)
        _, firsts, inverse = np.unique(self.word(byte), return_index=True, return_inverse=True)
        if along and np.unique(along.index).size < firsts.size:
            along = None  # beside a huge step, two numbers were rounded to one node
        if along and byte == SHOT:
            skips = np.abs(np.diff(along.index[firsts]))
            east, north = (np.diff(self.keys[name][self.numbers[firsts]]) for name in ("sx", "sy"))
            moves = np.sqrt(east**2 + north**2) / skips
            usual = np.median(moves[skips == skips.min()])
            along = along if (np.abs(moves - usual)[skips > 1] <= 0.3 * usual).all() else None
        rank = np.argsort(np.argsort(firsts))[inverse]
        return along or Along(rank, Axis(label="Gather"))

    def fits(self, reading: Reading) -> bool:
        """Whether the grid is full enough, and few traces share a cell, all at one offset."""
        count = self.numbers.size
        if math.prod(reading.shape) > SPARSEST * count:
            return False
        _, firsts, inverse = np.unique(reading.cells, return_index=True, return_inverse=True)
        offsets = self.word(OFFSET)
        return bool(
            count - firsts.size <= max(REPEATS * count, 1)
            and np.abs(offsets - offsets[firsts][inverse]).max() <= 1
        )

    def hint(self, taken: Reading) -> list[str]:
        """How to honour the true places, if the traces were only counted."""
        if taken.axes[-1].name:
            return []
        if self.keys.varies(OFFSET):
            names = [each.name for each in taken.axes[:-1] if each.name] + ["offset"]
        else:
            names = [name for name in ("cdpy", "cdpx") if np.ptp(self.keys[name][self.numbers])]
        if not names:
            return []
        return [
            "The traces are not evenly spaced, or their headers do not show it. To put them on a "
            f"grid by their true places, give --keys {' '.join(names)} and a --spacing."
        ]


def _starts_over(values: Array) -> Mask:
    """The steps that go back by more than half of the range."""
    steps = np.diff(values)
    return np.asarray(steps * np.median(steps) < -np.ptp(values) * abs(np.median(steps)) / 2)


def _slowest_first(axes: list[Along]) -> list[Along]:
    return sorted(axes, key=lambda each: np.count_nonzero(np.diff(each.index)))


def _joined(axes: list[Along]) -> Array:
    return Reading("", axes).cells


def _in_runs(values: Array) -> bool:
    """Whether equal values lie together."""
    return bool(np.count_nonzero(np.diff(values)) + 1 == np.unique(values).size)
