"""Trace headers for a volume that is being written: kept, interpolated, or made from its axes."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.traces import headers as fields
from helicoid.io.traces.grid_headers import grid_words
from helicoid.io.traces.keys import Keys
from helicoid.io.traces.opening import fresh_keys, fresh_numbers
from helicoid.io.traces.segy import TraceHeaders
from helicoid.io.traces.survey import inside_outline
from helicoid.io.volumes import Volume

SEQUENCES = (fields.SEQUENCE, fields.IN_FILE)
INTERPOLATED = (fields.RECORD, fields.CHANNEL, fields.SOURCE_POINT, fields.ENSEMBLE, fields.OFFSET)
INTERPOLATED_TOO = (*SEQUENCES, *fields.COORDINATES, fields.INLINE, fields.CROSSLINE)


class HeaderPlan:
    """Which cells of a volume become traces, where in the file, and with what headers.

    For each cell, `sources` has the number of the trace that it was in the file read, or -1, and
    `donors` that of the trace whose header it starts from. `numbers` has its place in the new
    file. With `complete`, every cell inside the survey's outline becomes a trace.
    """

    def __init__(self, volume: Volume, *, complete: bool) -> None:
        self.volume, cells = volume, volume.shape[:-1] or (1,)
        self.old = volume.headers if isinstance(volume.headers, TraceHeaders) else None
        self.sources, self.written = np.full(cells, -1), np.ones(cells, bool)
        self.notes: list[str] = []
        self._values: dict[int, Array] = {}  # the words of new traces
        self._lines: dict[int, tuple[int, Array]] = {}  # words of all traces, each along an axis
        self.extras = self.extra_numbers = np.zeros(0, np.int64)
        if self.old is None:
            axes = volume.axes[:-1]
            for at, byte in enumerate(fresh_keys(axes)):
                index = np.arange(cells[at])
                self._lines[byte] = at, fresh_numbers(byte, axes[at], index) if axes else index + 1
        else:
            self._plan(self.old, volume.factors[:-1] or (1,) * len(cells), complete)
        self.numbers = np.cumsum(self.written).reshape(cells) - 1
        order = self.old.survey.order if self.old else None
        if order is not None and order.shape == cells:  # a cable may run against the grid
            self.numbers[self.written] = np.argsort(np.argsort(order[self.written]))
        if self.old and self.old.survey.extras.size:
            self._make_room(self.old)
        self.count = int(self.written.sum()) + self.extras.size

    def _plan(self, old: TraceHeaders, factors: Sequence[int], complete: bool) -> None:
        survey, coarse = old.survey, tuple(slice(None, None, n) for n in factors)
        self.sources[coarse] = survey.traces
        present = self.sources >= 0
        self._new, self.donors = ~present, self.sources
        if old.gridded:
            self.donors, self._values = grid_words(old.gridded, survey)
        else:
            self.written = completed(self.volume) if complete else present
            if survey.blank is not None:
                self._new[coarse] |= survey.blank
            if self._new[self.written].any():
                self._interpolate(old)
        if self._new[self.written].any():
            self._number_in_sequence(old)
        for at, (byte, axis, factor) in enumerate(
            zip(survey.keys, survey.axes, factors, strict=False)
        ):
            if byte == fields.OFFSET:
                continue
            step = axis.step / factor
            if not float(step).is_integer():
                step = np.sign(step)
                self.notes = ["New lines had no whole numbers to take, so lines now count by one."]
            self._lines[byte] = at, np.rint(axis.origin + step * np.arange(present.shape[at]))

    def _interpolate(self, old: TraceHeaders) -> None:
        """A new trace takes a neighbour's header, with positions between those around it."""
        from scipy import ndimage

        cabled = old.survey.order is not None
        # The next cable is farther away than any trace of the same one.
        sampling = [*[self._new.shape[-1]] * (self._new.ndim - 1), 1] if cabled else None
        nearest = ndimage.distance_transform_edt(
            self._new, sampling, return_distances=False, return_indices=True
        )
        self.donors = self.sources[tuple(nearest)]
        scalars = old.file.columns([fields.SCALAR, fields.HEIGHT_SCALAR, *fields.HEIGHTS])
        units = dict.fromkeys(fields.COORDINATES, fields.coordinate_unit(scalars[fields.SCALAR]))
        units |= dict.fromkeys(
            fields.HEIGHTS, fields.coordinate_unit(scalars[fields.HEIGHT_SCALAR])
        )
        sound = np.zeros(old.file.count, bool)
        sound[self.sources[~self._new]] = True
        unplaced: dict[int, Mask] = {}
        for prefix, pair in (
            ("s", fields.SOURCE),
            ("g", fields.RECEIVER),
            ("cdp", fields.MIDPOINT),
        ):
            unplaced |= dict.fromkeys(pair, Keys(old.file, sound).unplaced(prefix))
        for byte in (*INTERPOLATED, *INTERPOLATED_TOO, *fields.HEIGHTS):
            given = old.file[byte][self.donors]
            if not np.ptp(given):
                continue
            scale = units[byte][self.donors] if byte in units else 1.0
            unknown = self._new | unplaced[byte][self.donors] if byte in unplaced else self._new
            known = np.where(unknown, np.nan, given * scale)
            found = _between(known, self.written, along_rows=cabled) / scale
            found = np.where(np.isnan(found), given, np.rint(found))
            self._values[byte] = found.clip(-(2**31), 2**31 - 1).astype(np.int32)

    def _number_in_sequence(self, old: TraceHeaders) -> None:
        """Where no two traces had one number, new ones take the gaps, or go on from the last."""
        added, blank = self.written & (self.sources < 0), self._new & (self.sources >= 0)
        for byte in SEQUENCES:
            given = old.file[byte]
            numbers = self._values.get(byte, given[self.donors]).astype(np.int32)
            numbers[blank] = np.where((own := given[self.sources[blank]]), own, numbers[blank])
            taken = given[given != 0]
            if taken.size > 1 and np.unique(taken).size == taken.size:
                both = np.concatenate([taken, numbers[added]])
                if np.unique(both).size < both.size:
                    numbers[added] = taken.max() + 1 + np.arange(added.sum())
            self._values[byte] = numbers

    def _make_room(self, old: TraceHeaders) -> None:
        """A trace with no cell follows the one that it followed, unless it opens a record."""
        self.extras, recorded = old.survey.extras, self.sources >= 0
        order = np.argsort(self.sources[recorded])
        numbers, places = self.sources[recorded][order], self.numbers[recorded][order]
        spots = np.zeros(self.extras.size, np.int64)
        if numbers.size and not old.gridded:
            after, record = numbers.searchsorted(self.extras), old.file[fields.RECORD]
            before, following = np.maximum(after - 1, 0), np.minimum(after, numbers.size - 1)
            opens = (after == 0) | (record[self.extras] != record[numbers[before]])
            opens &= after < numbers.size
            spots = np.where(opens, places[following], places[before] + 1)
        order = np.argsort(spots, kind="stable")
        self.extras, spots = self.extras[order], spots[order]
        self.extra_numbers = spots + np.arange(spots.size)
        self.numbers += spots.searchsorted(self.numbers, side="right")

    @cached_property
    def floats(self) -> list[int]:
        """The words in which the file read has whole numbers as floats."""
        words = {*self._values, *self._lines, fields.INLINE, fields.CROSSLINE}
        return sorted(filter(self.old.file.holds_floats, words)) if self.old else []

    def edit(self, rows: Array, cells: tuple[Array, ...], *, su: bool) -> None:
        """Turn the donors' big-endian headers, or zeros, into those of these cells."""
        floats = self.floats if self.old and self.old.file.su == su else []

        def column(byte: int) -> Array:
            return (fields.floats if byte in floats else fields.column)(rows, byte)

        if self.old is None:
            fields.column(rows, fields.SEQUENCE)[:] = 1 + self.numbers[cells]
            fields.column(rows, fields.KIND)[:] = fields.LIVE
        else:
            new = self._new[cells]
            for byte, values in self._values.items():
                column(byte)[new] = values[cells][new]
        for byte, (axis, values) in self._lines.items():
            column(byte)[:] = values[cells[axis]]


def completed(volume: Volume) -> Mask:
    """The cells that are traces once the absent ones are added."""
    old, present = volume.headers, np.zeros(volume.shape[:-1], bool)
    if not isinstance(old, TraceHeaders) or old.gridded:
        return ~present
    factors = volume.factors[:-1] or (1,) * present.ndim
    present[tuple(slice(None, None, n) for n in factors)] = old.survey.traces >= 0
    closed = (
        np.zeros_like(old.survey.traces, bool) if old.survey.closed is None else old.survey.closed
    )
    if old.survey.order is not None:  # the outline was taken before the rows were cut
        return ~_densified(closed, factors)
    return inside_outline(present) & ~_densified(closed, factors)


def _densified(closed: Mask, factors: Sequence[int]) -> Mask:
    """The cells between two others are closed if either of them is."""
    for axis, factor in enumerate(factors):
        index = np.arange((closed.shape[axis] - 1) * factor + 1)
        closed = closed.take(index // factor, axis) | closed.take(-(-index // factor), axis)
    return closed


def _between(values: Array, wanted: Mask, *, along_rows: bool) -> Array:
    """Fill NaN linearly along each axis in turn: between known cells, and then past them.

    With `along_rows`, the last axis does both before any other.
    """
    axes = list(range(values.ndim))[::-1]
    passes = [(axis, False) for axis in axes * 2] + [(axis, True) for axis in axes]
    for axis, beyond in [(axes[0], False), (axes[0], True), *passes] if along_rows else passes:
        if not np.isnan(values[wanted]).any():
            break
        lines = np.moveaxis(values, axis, -1)
        known, size = ~np.isnan(lines), lines.shape[-1]
        index = np.arange(size)
        left = np.maximum.accumulate(np.where(known, index, -1), -1)
        right = np.minimum.accumulate(np.where(known, index, size)[..., ::-1], -1)[..., ::-1]
        if beyond:  # the known cells of a line lie together by now
            left, right = (
                np.where(left < 0, right, np.where(right == size, left - 1, left)),
                np.where(left < 0, right + 1, np.where(right == size, left, right)),
            )
        low, high = (np.take_along_axis(lines, end.clip(0, size - 1), -1) for end in (left, right))
        found = (high - low) / np.maximum(right - left, 1) * (index - left) + low
        np.copyto(lines, found, where=~known & (left >= 0) & (right < size))
    return values
