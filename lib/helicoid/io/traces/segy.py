"""Reading SEG-Y and SU files, in either byte order. Samples go through segyio."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import segyio

from helicoid.arrays import Array
from helicoid.io.field import Axis
from helicoid.io.traces import headers as fields
from helicoid.io.traces.survey import Survey, find_survey
from helicoid.io.volumes import Volume, Window, window_shape

FILE_HEADER, TEXT = 3600, 3200
# Where the binary header keeps these 2-byte numbers, counted from 0.
INTERVAL_AT, COUNT_AT, FORMAT_AT, EXTENDED_AT = 3216, 3220, 3224, 3504
IEEE = 5
SAMPLE_BYTES = {1: 4, 2: 4, 3: 2, IEEE: 4, 6: 8, 8: 1, 9: 8, 10: 4, 11: 2, 12: 8, 16: 1}
CHUNK = 1 << 24  # bytes of traces to hold at once


@dataclass
class TraceFile:
    """Where the traces lie in a file."""

    path: Path
    endian: str
    start: int
    """The bytes before the first trace; none in SU."""
    record: int
    """The bytes in a trace, with its header."""
    count: int

    def open(self, mode: str = "r") -> Any:
        """The file as segyio opens it."""
        opener = segyio.open if self.start else segyio.su.open
        with warnings.catch_warnings(action="ignore"):
            return opener(str(self.path), mode, ignore_geometry=True, endian=self.endian)

    def records(self, numbers: Array) -> Array:
        """The bytes of these traces, a row each."""
        rows = np.empty((len(numbers), self.record), np.uint8)
        with self.path.open("rb") as file:
            for at, first, stop in runs(numbers):
                file.seek(self.start + first * self.record)
                file.readinto(rows[at : at + stop - first].data)
        return rows

    def turned(self, headers: Array) -> Array:
        """Rows of header bytes, turned between this file's byte order and big-endian."""
        return headers.copy() if self.endian == "big" else headers[:, fields.SWAPPED].copy("C")

    def columns(self, wanted: list[int]) -> dict[int, Array]:
        """Some header fields, for all traces."""
        values = {byte: np.empty(self.count, np.int64) for byte in wanted}
        step = max(CHUNK // self.record, 1)
        for first in range(0, self.count, step):
            numbers = np.arange(first, min(first + step, self.count))
            headers = self.turned(self.records(numbers)[:, : fields.SIZE])
            for byte, column in values.items():
                column[numbers] = fields.column(headers, byte)
        return values


@dataclass
class TraceHeaders:
    """What a volume from a trace file remembers of it."""

    file: TraceFile
    survey: Survey


def runs(numbers: Array) -> Iterator[tuple[int, int, int]]:
    """Each stretch of consecutive numbers: where it starts in the list, its first, and its stop."""
    starts = np.flatnonzero(np.diff(numbers, prepend=-9) != 1).tolist()
    for at, end in zip(starts, [*starts[1:], len(numbers)], strict=False):
        yield at, int(numbers[at]), int(numbers[at]) + end - at


def open_traces(path: Path, *, su: bool, line_bytes: tuple[int, int] | None = None) -> Volume:
    """Open a file as [inline, crossline, time], or as [trace, time] if it has no line numbers.

    Absent traces, and those that their header calls dead, read as NaN.
    """
    file = _su_layout(path) if su else _segy_layout(path)
    try:
        with file.open() as traces:
            count, dtype = len(traces.samples), np.result_type(traces.dtype, np.float32)
            delay = float(traces.samples[0])
            interval = traces.header[0][fields.INTERVAL] or (not su and traces.bin[INTERVAL_AT + 1])
    except (RuntimeError, OSError, IndexError, ValueError, KeyError) as error:
        raise ValueError(f"{path} is damaged: {error}") from error
    time = (
        Axis(delay / 1e3, interval % 65536 / 1e6, "Time", "s") if interval else Axis(label="Time")
    )
    survey = find_survey(file.columns, line_bytes, str(path))
    dead = file.columns([fields.KIND])[fields.KIND] == fields.DEAD

    def read(window: Window) -> Array:
        values = np.full(window_shape(window), np.nan, dtype)
        numbers, rows = survey.traces[window[:-1]].ravel(), values.reshape(-1, values.shape[-1])
        live = np.flatnonzero((numbers >= 0) & ~dead[numbers])
        with file.open() as traces:
            for at, first, stop in runs(numbers[live]):
                rows[live[at : at + stop - first]] = traces.trace.raw[first:stop][:, window[-1]]
        return values

    shape = (*survey.traces.shape, count)
    return Volume(shape, [*survey.axes, time], dtype, read, headers=TraceHeaders(file, survey))


def _number(content: bytes, at: int, endian: Any, *, signed: bool = False) -> int:
    return int.from_bytes(content[at : at + 2], endian, signed=signed)


def _segy_layout(path: Path) -> TraceFile:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(FILE_HEADER)
        if size < FILE_HEADER + fields.SIZE:
            raise ValueError(f"{path} is cut short: it ends before its first trace")
        # The code for the samples is small, so only one byte order makes sense of it.
        code, endian = min(
            (_number(header, FORMAT_AT, order), order) for order in ("big", "little")
        )
        if code not in SAMPLE_BYTES:
            raise ValueError(f"{path} is not SEG-Y, or has samples of the unknown format {code}")
        start = FILE_HEADER + TEXT * _number(header, EXTENDED_AT, endian, signed=True)
        if not FILE_HEADER <= start < size:
            raise ValueError(f"{path} claims a number of text headers that it cannot hold")
        file.seek(start)
        first = file.read(fields.SIZE)
    samples = _number(header, COUNT_AT, endian) or _number(first, fields.COUNT - 1, endian)
    record = fields.SIZE + samples * SAMPLE_BYTES[code]
    if not samples or (size - start) % record:
        raise ValueError(
            f"{path} is cut short, or its header is wrong: its size fits no whole number of traces "
            f"of {samples} samples"
        )
    return TraceFile(path, endian, start, record, (size - start) // record)


def _su_layout(path: Path) -> TraceFile:
    size, fitting = path.stat().st_size, []
    with path.open("rb") as file:
        first = file.read(fields.SIZE)
    for endian in ("little", "big"):
        samples = _number(first, fields.COUNT - 1, endian)
        record = fields.SIZE + 4 * samples
        if samples and size % record == 0:
            layout = TraceFile(path, endian, 0, record, size // record)
            if (layout.columns([fields.COUNT])[fields.COUNT] == samples).all():
                fitting.append(layout)
    if not fitting:
        raise ValueError(
            f"{path} is cut short or is not SU: its size fits no whole number of traces"
        )
    return min(fitting, key=_wildness)


def _wildness(file: TraceFile) -> float:
    """For a count like 257, which reads the same both ways: wrongly turned floats swing widely."""
    rows = file.records(np.unique(np.linspace(0, file.count - 1, 9).astype(int)))
    exponents = rows[:, fields.SIZE + (0 if file.endian == "big" else 3) :: 4] & 0x7F
    return float(np.abs(np.diff(exponents.astype(int))).sum())
