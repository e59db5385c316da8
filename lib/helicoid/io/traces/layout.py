"""Where the traces lie in a file: SEG-Y of revisions 0 to 2, or SU, in either byte order."""

import math
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.traces import headers as fields
from helicoid.io.traces.samples import IEEE, TYPES, decode, sample_bytes

FILE_HEADER, TEXT = 3600, 3200
# The numbers of the binary header: the first byte of each, counted from 1, and its type.
BINARY = {"interval": (3217, "H"), "samples": (3221, "H"), "format": (3225, "H")}
BINARY |= {"measure": (3255, "h"), "revision": (3501, "B"), "minor": (3502, "B")}
BINARY |= {"fixed": (3503, "h"), "texts": (3505, "h")}
# Only revision 2 assigns these.
BINARY |= {"long_samples": (3269, "i"), "fine_interval": (3273, "d"), "order": (3297, "i")}
BINARY |= {"extra": (3507, "i"), "short_extra": (3507, "H"), "count": (3513, "Q")}
BINARY |= {"start": (3521, "Q"), "trailers": (3529, "i")}
CHUNK = 1 << 24  # bytes of traces to hold at once
# The fields that are read in one pass over the file, when the first of them is asked for.
USUAL = (1, 5, 9, 13, 17, 21, 29, 37, 71, 89, 109, 189, 193, 215, *fields.COORDINATES)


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
    _words: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    @property
    def su(self) -> bool:
        return not self.opening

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
        return decode(records[:, self.head :], self.code, self.order)

    def turned(self, records: Array) -> Array:
        """The standard headers of records, turned between this file's order and big-endian."""
        headers = records[:, : fields.SIZE]
        return headers.copy() if self.order == ">" else headers[:, fields.SWAPPED].copy("C")

    def __getitem__(self, byte: int) -> Array:
        return self.columns([byte])[byte]

    def columns(self, wanted: Iterable[int]) -> dict[int, Array]:
        """Some header fields, for all traces."""
        wanted = list(wanted)
        if absent := {*wanted, *USUAL} - set(self._words):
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
        found = self[fields.KIND] == fields.DEAD
        for numbers, records in self._chunks():
            found[numbers] |= ~self.values(records).any(axis=1)
        return np.asarray(found)

    @property
    def auxiliary(self) -> Mask:
        """Which traces hold something other than seismic data."""
        return np.isin(self[fields.KIND], fields.AUXILIARY)

    def _chunks(self) -> Iterator[tuple[Array, Array]]:
        step = max(CHUNK // self.record, 1)
        for first in range(0, self.count, step):
            numbers = np.arange(first, min(first + step, self.count))
            yield numbers, self.records(numbers)


def runs(numbers: Array) -> Iterator[tuple[int, int, int]]:
    """Each stretch of consecutive numbers: where it starts in the list, its first, and its stop."""
    starts = np.flatnonzero(np.diff(numbers, prepend=-9) != 1).tolist()
    for at, end in zip(starts, [*starts[1:], len(numbers)], strict=False):
        yield at, int(numbers[at]), int(numbers[at]) + end - at


def segy_layout(path: Path) -> TraceFile:
    """Bytes that the file's revision leaves unassigned may hold anything."""
    size = path.stat().st_size
    if size < FILE_HEADER + fields.SIZE:
        raise ValueError(f"{path} is cut short: it ends before its first trace")
    with path.open("rb") as stream:
        opening = stream.read(FILE_HEADER)
        # The code for the samples is small, so only one byte order makes sense of it.
        both = [TraceFile(path, order, 0, opening=opening) for order in "><"]
        file = min(both, key=lambda each: each.binary("format"))
        file.code, file.samples = file.binary("format"), file.binary("samples")
        if file.code not in TYPES:
            raise ValueError(f"{path} is not SEG-Y, or has samples of unknown format {file.code}")
        file.start = FILE_HEADER + TEXT * _text_headers(file, stream)
        if file.revision == 2:
            if file.binary("order") == 0x02010403:
                raise ValueError(f"{path} has its bytes swapped in pairs, which is not supported")
            file.start = file.binary("start") or file.start
            file.samples = file.binary("long_samples") or file.samples
            file.extra = file.binary("short_extra" if file.binary("minor") == 1 else "extra")
        if not FILE_HEADER <= file.start <= size - fields.SIZE:
            raise ValueError(f"{path} claims a number of text headers that it cannot hold")
        stream.seek(file.start + fields.COUNT - 1)
        file.samples = file.samples or struct.unpack(file.order + "H", stream.read(2))[0]
        file.count = _count(file, stream, size) if file.samples > 0 and file.extra >= 0 else 0
    if file.count < 1:
        raise ValueError(
            f"{path} is cut short, or its header is wrong: its size fits no whole number of traces "
            f"of {file.samples} samples"
        )
    return file


def _text_headers(file: TraceFile, stream: BinaryIO) -> int:
    """How many further text headers follow the binary one."""
    claimed = int(file.binary("texts"))
    if not file.revision:
        # Some writers of revision 0 do count them here, and others leave junk.
        stream.seek(FILE_HEADER + TEXT * max(claimed - 1, 0))
        return claimed if claimed > 0 and _is_text(stream.read(TEXT)) else 0
    if claimed != -1:
        return claimed
    count = 0
    while _is_text(block := stream.read(TEXT)):
        count += 1
        spellings = (block.decode(code) for code in ("latin-1", "cp037"))
        if any("((seg:endtext))" in text.replace(" ", "").lower() for text in spellings):
            return count
    raise ValueError(f"{file.path} has an open number of text headers, and no EndText among them")


def _is_text(block: bytes) -> bool:
    """Text may be padded with zeros, but a trace header has zeros all through it."""
    return len(block) == TEXT and block.rstrip(b"\0")[: fields.SIZE].count(0) < 8


def _count(file: TraceFile, stream: BinaryIO, size: int) -> int:
    """The number of traces before any trailer, or 0 if they do not fill the room."""
    room, trailers = size - file.start, file.binary("trailers") if file.revision == 2 else 0
    if trailers == -1 and file.binary("count"):
        trailers = max(room - file.binary("count") * file.record, 0) // TEXT
    elif trailers == -1:
        trailers = 0
        for guess in range(1, room // TEXT):
            stream.seek(size - TEXT * guess)
            block = stream.read(TEXT)
            if block.rstrip(b"\0").count(0) >= 8:
                break
            trailers = trailers if (room - TEXT * guess) % file.record else guess
    count, left = divmod(room - TEXT * trailers, file.record)
    return 0 if left or trailers < 0 else int(count)


def su_layout(path: Path) -> TraceFile:
    """The byte order is that in which the count of samples fits the size of the file."""
    size, fitting = path.stat().st_size, []
    with path.open("rb") as stream:
        first = stream.read(fields.SIZE).ljust(fields.SIZE, b"\0")
    for order in "<>":
        file = TraceFile(path, order, struct.unpack_from(order + "H", first, fields.COUNT - 1)[0])
        if file.samples and size % file.record == 0:
            file = replace(file, count=size // file.record)
            counts = file[fields.COUNT]
            # A header that was blanked has lost its count too.
            if np.isin(counts, (0, file.samples)).all() and 2 * (counts > 0).sum() > file.count:
                fitting.append(file)
    if not fitting:
        raise ValueError(
            f"{path} is cut short or is not SU: its size fits no whole number of traces"
        )
    return min(fitting, key=_wildness)


def _wildness(file: TraceFile) -> float:
    """For a count like 257, which reads the same both ways: wrongly turned floats swing widely."""
    rows = file.records(np.unique(np.linspace(0, file.count - 1, 9).astype(int)))
    exponents = rows[:, fields.SIZE + (0 if file.order == ">" else 3) :: 4] & 0x7F
    return math.fsum(np.abs(np.diff(exponents.astype(int))).sum(axis=1))
