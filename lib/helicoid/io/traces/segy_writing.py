"""Writing SEG-Y and SU files. From a file of the same format, all that can be kept is kept."""

from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from helicoid.arrays import Array
from helicoid.io.traces import headers as fields
from helicoid.io.traces.layout import CHUNK, TraceFile, runs
from helicoid.io.traces.new_headers import HeaderPlan
from helicoid.io.traces.opening import kept_opening, new_opening
from helicoid.io.traces.samples import encode
from helicoid.io.traces.timing import time_words
from helicoid.io.volumes import Blocks, Volume


def write_traces(
    path: Path, volume: Volume, blocks: Blocks, *, su: bool, complete: bool, extra: bool
) -> list[str]:
    """Write a volume as traces. With `complete`, absent ones inside its outline are written too.

    A new file has IEEE samples, and is big-endian in SEG-Y and little-endian in SU. A trace that is
    all NaN is marked dead. Returns sentences on what had to change.
    """
    plan = HeaderPlan(volume, complete=complete)
    old, notes = plan.old.file if plan.old else None, plan.notes
    samples = old.samples if old else volume.shape[-1]
    if old and old.su == su:
        file = replace(old, path=path, count=plan.count, extra=old.extra if extra else 0)
        opening = b"" if su else kept_opening(old, file, volume.shape, volume.axes)
    else:
        opening = b"" if su else new_opening(volume.shape, volume.axes, min(samples, 2**16 - 1))
        file = TraceFile(path, "<" if su else ">", samples, plan.count, opening=opening)
    if volume.dtype.kind == "c" or (samples >= 2**16 and not (old and old.su == su)):
        raise ValueError("SEG-Y and SU hold real traces of at most 65,535 samples")
    if old and old.extra > file.extra:
        way = (
            "SU has no room for them" if su else "segyio stops at them; --extra-headers keeps them"
        )
        notes.append(f"The extra trace headers are left out, as {way}.")
    file.start = len(opening)
    with path.open("wb") as stream:
        stream.write(opening)
        stream.truncate(file.start + file.count * file.record)
        for window, values in blocks:
            part = window[:-1] or (slice(0, 1),)
            local = np.nonzero(plan.written[part])
            cells = tuple(index + along.start for index, along in zip(local, part, strict=True))
            if cells[0].size:
                rows = _records(file, plan, cells, np.atleast_2d(values)[local])
                _put(stream, file, plan.numbers[cells], rows)
        step = max(CHUNK // file.record, 1)
        for first in range(0, plan.extras.size, step):
            some = slice(first, first + step)
            _put(stream, file, plan.extra_numbers[some], _copies(file, plan, plan.extras[some]))
    return notes


def _put(stream: BinaryIO, file: TraceFile, numbers: Array, rows: Array) -> None:
    for at, first, stop in runs(numbers):
        stream.seek(file.start + first * file.record)
        stream.write(rows[at : at + stop - first].data)


def _copies(file: TraceFile, plan: HeaderPlan, numbers: Array) -> Array:
    """Traces of the file read, as rows for the new one. In one format they keep their bytes."""
    assert plan.old
    old, records = plan.old.file, plan.old.file.records(numbers)
    if old.su == file.su:
        return np.hstack([records[:, : file.head], records[:, old.head :]])
    headers, clock = old.turned(records), plan.old.clock
    fields.column(headers, fields.COUNT)[:] = file.samples
    if old.su:
        fields.column(headers, fields.TIME_SCALAR)[:] = 0  # SU has other things there
        kind = fields.column(headers, fields.KIND)
        kind[kind == fields.SU_DEPTH] = fields.LIVE
    for lag in np.unique(clock.lags[numbers]):
        axis = replace(
            plan.volume.axes[-1], origin=plan.volume.axes[-1].origin + lag * clock.axis.step
        )
        _set_times(headers, clock.lags[numbers] == lag, time_words(axis, su=file.su))
    return np.hstack([file.turned(headers), encode(old.values(records), file.code, file.order)])


def _set_times(headers: Array, chosen: Array, words: dict[int, int]) -> None:
    for byte, value in words.items():
        column = fields.column(headers, byte)
        column[chosen & (column <= fields.LIVE) if byte == fields.KIND else chosen] = value


def _records(file: TraceFile, plan: HeaderPlan, cells: tuple[Array, ...], values: Array) -> Array:
    live = np.asarray(~np.isnan(values).all(axis=1))
    changed, words = live.copy(), time_words(plan.volume.axes[-1], su=file.su)
    if plan.old:
        donors, recorded = plan.donors[cells], plan.sources[cells] >= 0
        rows = _copies(file, plan, donors)
        # An unchanged trace keeps its very bytes, which encoding IBM floats again might not give.
        before = plan.old.clock.aligned(file.values(rows[recorded]), donors[recorded])
        changed[recorded] &= (before != values[recorded]).any(axis=1)
        rows[~recorded, fields.SIZE :] = 0
        headers = file.turned(rows)
        values = plan.old.clock.restored(values, donors, file.samples)
    else:
        rows = np.zeros((len(values), file.record), np.uint8)
        headers = file.turned(rows)
        fields.column(headers, fields.COUNT)[:] = file.samples
    plan.edit(headers, cells)
    kind = fields.column(headers, fields.KIND)
    kind[live & (kind == fields.DEAD)] = words.get(fields.KIND, fields.LIVE)
    kind[~live] = fields.DEAD
    if not plan.old:
        _set_times(headers, np.ones_like(live), words)
    rows[:, : fields.SIZE] = file.turned(headers)
    if changed.any():
        fresh = values[changed] if file.code in (5, 6) else np.nan_to_num(values[changed])
        rows[changed, file.head :] = encode(fresh, file.code, file.order)
    return rows
