"""Where the traces lie in a file: SEG-Y of revisions 0 to 2, or SU, in either byte order."""

import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.traces import headers as fields
from helicoid.io.traces.samples import IEEE, decode, sample_bytes

FILE_HEADER, TEXT = 3600, 3200
# The numbers of the binary header: the first byte of each, counted from 1, and its type.
BINARY = {"interval": (3217, "H"), "samples": (3221, "H"), "format": (3225, "H")}
BINARY |= {"measure": (3255, "h"), "revision": (3501, "B"), "minor": (3502, "B")}
BINARY |= {"fixed": (3503, "h"), "texts": (3505, "h"), "sorting": (3229, "h")}
# Only revision 2 assigns these.
BINARY |= {"long_samples": (3269, "i"), "fine_interval": (3273, "d"), "order": (3297, "i")}
BINARY |= {"extra": (3507, "i"), "short_extra": (3507, "H"), "count": (3513, "Q")}
BINARY |= {"start": (3521, "Q"), "trailers": (3529, "i")}
CHUNK = 1 << 24  # bytes of traces to hold at once
# The fields that are read in one pass over the file, when the first of them is asked for.
USUAL = (1, 5, 9, 13, 17, 21, 29, 37, 71, 89, 109, 169, 189, 193, 197, 205, 215)
LARGEST_LINE = 1 << 20  # for a number that is stored as a float


@dataclass
class TraceFile:
    """A file's traces. `file[byte]` is a header field of all of them."""

    path: Path
    order: str
    """Of the bytes: "<" or ">"."""
    samples: int
    count: int = 0
    code: int = IEEE
    opening: bytes = b""
    """The text and binary headers; none in SU."""
    start: int = 0
    extra: int = 0
    """The number of further 240-byte headers on each trace."""
    padding: int = 0
    """The bytes after the last trace that mean nothing."""
    seismic: tuple[int, ...] = ()
    """The trace codes that stand for data, if the standard's do not."""
    weights: tuple[int, int] = (0, 0)
    """The least and the largest weight of live integer traces."""
    notes: list[str] = field(default_factory=list)
    """Sentences on what was assumed."""
    _words: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    @property
    def su(self) -> bool:
        return not self.opening

    @property
    def weighted(self) -> bool:
        """Whether weights apply. Where all traces have the same, their samples stay counts."""
        return self.weights[0] != self.weights[1]

    @property
    def head(self) -> int:
        """The bytes in a trace before its samples."""
        return fields.SIZE * (1 + self.extra)

    @property
    def record(self) -> int:
        """The bytes in a trace, with its headers."""
        return self.head + self.samples * sample_bytes(self.code)

    @property
    def revision(self) -> int:
        """Many writers put revision 1 in the second of its two bytes."""
        major, minor = self.binary("revision"), self.binary("minor")
        if major == 0 and (minor == 1 or (minor == 2 and self.order == "<")):
            return int(minor)
        return int(major) if major in (1, 2) else 0

    def binary(self, name: str) -> Any:
        """A number of the binary header; 0 in SU."""
        byte, kind = BINARY[name]
        return 0 if self.su else struct.unpack_from(self.order + kind, self.opening, byte - 1)[0]

    def records(self, numbers: Array) -> Array:
        """The bytes of these traces, a row each."""
        rows = np.empty((len(numbers), self.record), np.uint8)
        with self.path.open("rb", buffering=0) as file:
            for at, first, stop in runs(numbers):
                file.seek(self.start + first * self.record)
                space = rows[at : at + stop - first].reshape(-1).data
                while space:
                    if not (done := file.readinto(space)):
                        raise ValueError(f"{self.path} was cut short while it was being read")
                    space = space[done:]
        return rows

    def values(self, records: Array) -> Array:
        """The samples in rows of `records`."""
        values = decode(records[:, self.head :], self.code, self.order)
        if not self.weighted:
            return values
        weights = fields.column(self.turned(records), fields.WEIGHT).clip(*self.weights)
        return np.asarray(np.ldexp(values, -weights[:, None]))

    def turned(self, records: Array) -> Array:
        """The standard headers of records, turned between this file's order and big-endian."""
        headers = records[:, : fields.SIZE]
        return headers.copy() if self.order == ">" else headers[:, fields.SWAPPED].copy("C")

    def __getitem__(self, byte: int) -> Array:
        return self.columns([byte])[byte]

    def columns(self, wanted: Iterable[int]) -> dict[int, Array]:
        """Some header fields, for all traces. SU's own floats are no SEG-Y fields, and read 0."""
        found = self.stored(wanted)
        for byte, words in found.items():
            if byte in self.su_floats:
                words[:] = 0
            elif self.holds_floats(byte):
                words[:] = _as_floats(words)
        return found

    def holds_floats(self, byte: int) -> bool:
        """Whether a field has whole numbers stored as floats, which as integers would be 1e9."""
        words = self.stored([byte])[byte]
        if byte in (*fields.COORDINATES, *self.su_floats) or np.abs(words).max() < 1 << 29:
            return False
        values = _as_floats(words)
        return bool((np.abs(values) < LARGEST_LINE).all() and (values == np.rint(values)).all())

    @cached_property
    def su_floats(self) -> dict[int, float]:
        """SU's pairs d1 and f1, d2 and f2, and its gain, by byte, as on the first trace with any.

        A file that came from SEG-Y may have coordinates and line numbers there. As floats, those
        would be absurdly small, or would vary.
        """
        found: dict[int, float] = {}
        pairs = [fields.MIDPOINT, (fields.SU_SPACING, fields.SU_ORIGIN), (fields.SU_GAIN,)]
        for pair in pairs if self.su else ():
            values = _as_floats(np.array(list(self.stored(pair).values())))
            sizes = np.abs(values[values != 0])
            plausible = sizes.size and ((sizes > 1e-12) & (sizes < 1e12)).all()
            if plausible and np.unique(values[0][values[0] != 0]).size <= 1:
                first = values[:, values.any(axis=0).argmax()]
                # By way of text, it is 0.004, and not 0.00400000019.
                found |= {byte: float(str(each)) for byte, each in zip(pair, first, strict=True)}
        return found

    def stored(self, wanted: Iterable[int]) -> dict[int, Array]:
        """Some header fields as plain integers."""
        wanted = list(wanted)
        if absent := {*wanted, *USUAL, *fields.COORDINATES} - set(self._words):
            found = {byte: np.empty(self.count, np.int32) for byte in absent}
            for numbers, records in self._chunks():
                headers = self.turned(records)
                for byte, column in found.items():
                    column[numbers] = fields.column(headers, byte)
            # Most words are the same on every trace, and then take no room.
            for byte, column in found.items():
                self._words[byte] = (
                    column if np.ptp(column) else np.broadcast_to(column[0], self.count)
                )
        return {byte: self._words[byte].astype(np.int64) for byte in wanted}

    @cached_property
    def silent(self) -> Mask:
        """Which traces are marked dead, or are zero from end to end."""
        found = self.dead
        for numbers, records in self._chunks():
            found[numbers] |= ~self.values(records).any(axis=1)
        return found

    @property
    def dead(self) -> Mask:
        """Which traces are marked as dead or as dummies."""
        return np.isin(self[fields.KIND], list({fields.DEAD, fields.DUMMY} - set(self.seismic)))

    @property
    def auxiliary(self) -> Mask:
        """Which traces hold something other than seismic data."""
        if self.seismic:
            return ~np.isin(self[fields.KIND], (*self.seismic, fields.DEAD, fields.DUMMY))
        return np.isin(self[fields.KIND], fields.AUXILIARY)

    def _chunks(self) -> Iterator[tuple[Array, Array]]:
        step = max(CHUNK // self.record, 1)
        for first in range(0, self.count, step):
            numbers = np.arange(first, min(first + step, self.count))
            yield numbers, self.records(numbers)


def _as_floats(words: Array) -> Array:
    return words.astype(np.int32).view(np.float32)


def runs(numbers: Array) -> Iterator[tuple[int, int, int]]:
    """Each stretch of consecutive numbers: where it starts in the list, its first, and its stop."""
    starts = np.flatnonzero(np.diff(numbers, prepend=-9) != 1).tolist()
    for at, end in zip(starts, [*starts[1:], len(numbers)], strict=False):
        yield at, int(numbers[at]), int(numbers[at]) + end - at
