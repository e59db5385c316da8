"""Writing SEG-Y and SU files. From a file of the same format, all that can be kept is kept."""

from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.traces import headers as fields
from helicoid.io.traces import segy
from helicoid.io.traces.new_headers import HeaderPlan, timing
from helicoid.io.traces.segy import TraceFile
from helicoid.io.volumes import Blocks, Volume

REVISION_AT, FIXED_LENGTH_AT = 3500, 3502


def write_traces(path: Path, volume: Volume, blocks: Blocks, *, su: bool, complete: bool) -> None:
    """Write a volume as traces. With `complete`, absent ones inside its outline are written too.

    A new file has IEEE samples, and is big-endian in SEG-Y and little-endian in SU. A trace that is
    all NaN is marked dead.
    """
    samples = volume.shape[-1]
    if volume.dtype.kind == "c" or samples >= 2**16:
        raise ValueError("SEG-Y and SU hold real traces of at most 65,535 samples")
    plan = HeaderPlan(volume, complete=complete)
    model = plan.old.file if plan.old and bool(plan.old.file.start) != su else None
    count = int(plan.written.sum())
    if model:
        with model.path.open("rb") as old:
            opening = old.read(model.start)
        file = TraceFile(path, model.endian, model.start, model.record, count)
    else:
        opening = b"" if su else _file_header(volume)
        file = TraceFile(
            path, "little" if su else "big", len(opening), fields.SIZE + 4 * samples, count
        )
    numbers = np.cumsum(plan.written).reshape(plan.written.shape) - 1
    with path.open("wb") as stream:
        # segyio measures the file, and reads the first trace's header, before it will write.
        stream.write(
            opening + _headers(plan, file, tuple(np.argwhere(plan.written)[:1].T)).tobytes()
        )
        stream.truncate(file.start + count * file.record)
    for window, values in blocks:
        part = window[:-1] or (slice(0, 1),)
        local = np.nonzero(plan.written[part])
        cells = tuple(index + along.start for index, along in zip(local, part, strict=True))
        if cells[0].size:
            _write_block(file, plan, model, cells, numbers[cells], np.atleast_2d(values)[local])


def _headers(
    plan: HeaderPlan, file: TraceFile, cells: tuple[Array, ...], live: Array | None = None
) -> Array:
    rows = plan.headers(cells)
    if plan.old is None or plan.old.file.start != file.start:
        fields.column(rows, fields.COUNT)[:] = plan.volume.shape[-1]
    if live is not None:
        kind = fields.column(rows, fields.KIND)
        kind[live & (kind == fields.DEAD)], kind[~live] = fields.LIVE, fields.DEAD
    return file.turned(rows)


def _write_block(
    file: TraceFile,
    plan: HeaderPlan,
    model: TraceFile | None,
    cells: tuple[Array, ...],
    numbers: Array,
    values: Array,
) -> None:
    live, same = np.asarray(~np.isnan(values).all(axis=1)), np.zeros(len(values), bool)
    rows = np.zeros((len(values), file.record), np.uint8)
    rows[:, : fields.SIZE] = _headers(plan, file, cells, live)
    if model:
        # An unchanged trace keeps its very bytes, which encoding IBM floats again might not give.
        sources = plan.sources[cells]
        with model.open() as old:
            for row in np.flatnonzero(sources >= 0):
                same[row] = not live[row] or np.array_equal(old.trace[sources[row]], values[row])
        rows[same, fields.SIZE :] = model.records(sources[same])[:, fields.SIZE :]
    with file.path.open("r+b") as stream:
        for at, first, stop in segy.runs(numbers):
            stream.seek(file.start + first * file.record)
            stream.write(rows[at : at + stop - first].data)
    with file.open("r+") as traces:
        for row in np.flatnonzero(live & ~same):
            traces.trace[numbers[row]] = _as_samples(values[row], traces.dtype)


def _as_samples(trace: Array, dtype: np.dtype) -> Array:
    if dtype.kind in "iu":
        trace = np.rint(trace.astype(np.float64)).clip(np.iinfo(dtype).min, np.iinfo(dtype).max)
    return trace.astype(dtype)  # always a copy, as segyio converts in place


def _file_header(volume: Volume) -> bytes:
    lines = ["Written by Helicoid", f"Shape {volume.shape}", "Line numbers at bytes 189 and 193"]
    lines += [""] * 35 + ["SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {line:76.76}" for number, line in enumerate(lines, 1))
    header = bytearray(text.encode("cp037").ljust(segy.FILE_HEADER, b"\0"))
    numbers = {
        segy.INTERVAL_AT: timing(volume.axes)[1],
        segy.COUNT_AT: volume.shape[-1],
        segy.FORMAT_AT: segy.IEEE,
        REVISION_AT: 0x0100,
        FIXED_LENGTH_AT: 1,
    }
    for at, number in numbers.items():
        header[at : at + 2] = number.to_bytes(2, "big")
    return bytes(header)
