"""Writing SEG-Y and SU files. From a file of the same format, all that can be kept is kept."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis
from helicoid.io.traces import headers as fields
from helicoid.io.traces.layout import CHUNK, USUAL, TraceFile, runs
from helicoid.io.traces.new_headers import HeaderPlan
from helicoid.io.traces.opening import fresh_keys, fresh_numbers, kept_opening, new_opening
from helicoid.io.traces.samples import TYPES, encode, sample_bytes
from helicoid.io.traces.segy import TraceHeaders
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


def ask_to_mark(volume: Volume, byte: int, format: str) -> None:
    """Have `write_traces` set a header word to 1 on the traces that are new or changed."""
    if not isinstance(volume.headers, TraceHeaders) or format not in ("segy", "su"):
        raise ValueError("--mark needs trace headers: SEG-Y or SU, as both input and output")
    if byte not in fields.WIDTHS:
        raise ValueError(f"--mark takes the first byte of a header word, such as 233; not {byte}")
    meaningful = (*USUAL, *fields.COORDINATES, fields.COUNT, fields.INTERVAL, fields.HEIGHT_SCALAR)
    if byte in meaningful or not np.isin(volume.headers.file.stored([byte])[byte], (0, 1)).all():
        raise ValueError(f"the word at byte {byte} is in use; --mark another, such as 233 or 237")
    volume.headers.mark = byte


def _put(stream: BinaryIO, file: TraceFile, numbers: Array, rows: Array) -> None:
    for at, first, stop in runs(numbers):
        stream.seek(file.start + first * file.record)
        stream.write(rows[at : at + stop - first].data)


def _copies(file: TraceFile, plan: HeaderPlan, numbers: Array) -> Array:
    """Traces of the file read, as rows for the new one. In one format they keep their bytes."""
    assert plan.old
    old, records = plan.old.file, plan.old.file.records(numbers)
    if old.su == file.su:
        if file.su:
            records[:, : fields.SIZE] = file.turned(_su_headers(old.turned(records), plan))
        return np.hstack([records[:, : file.head], records[:, old.head :]])
    headers, clock = old.turned(records), plan.old.clock
    fields.column(headers, fields.COUNT)[:] = file.samples
    # SU's own words would be coordinates in SEG-Y, and SEG-Y's would be SU's count of traces.
    for byte in [*old.su_floats, *([fields.SU_TRACES] if _has_count(old) else [])]:
        headers[:, byte - 1 : byte + (7 if byte == fields.SU_GAIN else 3)] = 0
    for byte in plan.floats:
        fields.column(headers, byte)[:] = fields.floats(headers, byte).copy()
    if old.weighted:
        fields.column(headers, fields.WEIGHT)[:] = 0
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


def _has_count(file: TraceFile) -> bool:
    """Whether the word of SU's `ntr` has one value, and so is no key."""
    counts = file[fields.SU_TRACES]
    return bool(counts.any() and not np.ptp(counts[counts != 0]))


def _su_headers(headers: Array, plan: HeaderPlan) -> Array:
    """From SU to SU: the counts, and the axis that `d2` and `f2` give, follow the new traces."""
    assert plan.old
    old, axis = plan.old.file, plan.volume.axes[-2]
    fields.column(headers, fields.COUNT)[:] = old.samples
    if plan.count != old.count and _has_count(old):
        counts = fields.column(headers, fields.SU_TRACES)
        counts[:] = plan.count if old[fields.SU_TRACES].max() == old.count else 0
    if fields.SU_SPACING in old.su_floats and plan.old.gridded:
        _set_spacing(headers, axis)
    elif fields.SU_SPACING in old.su_floats and plan.volume.factors:
        fields.floats(headers, fields.SU_SPACING)[:] /= plan.volume.factors[-2]
    return headers


def _set_spacing(headers: Array, axis: Axis) -> None:
    fields.floats(headers, fields.SU_SPACING)[:] = axis.step
    fields.floats(headers, fields.SU_ORIGIN)[:] = axis.origin


def _needs_spacing(axes: Sequence[Axis]) -> bool:
    """Whether a section's axis of traces is one that no word of whole numbers takes."""
    if len(axes) != 2 or fresh_keys(axes[:1]) == [fields.OFFSET]:
        return False
    numbers = fresh_numbers(fields.ENSEMBLE, axes[0], np.arange(2))
    return numbers.tolist() != [axes[0].origin, axes[0].origin + axes[0].step]


def _weighed(file: TraceFile, values: Array) -> tuple[Array, Array]:
    """Counts and weights for new integer traces: the finest in the file that does not clip them."""
    if not file.weighted:
        return values, np.full(len(values), file.weights[0])
    bits = 8 * sample_bytes(file.code) - (TYPES[file.code][0] == "i")
    weights = (bits - np.frexp(1.01 * np.abs(values).max(axis=1))[1]).clip(*file.weights)
    return np.ldexp(values, weights[:, None]), weights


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
        if file.su and _needs_spacing(plan.volume.axes):
            _set_spacing(headers, plan.volume.axes[0])
    plan.edit(headers, cells, su=file.su)
    kind, seismic = fields.column(headers, fields.KIND), plan.old.file.seismic if plan.old else ()
    revived = (live & (kind == fields.DEAD)) | (changed & (kind == fields.DUMMY))
    revived &= ~np.isin(kind, seismic)
    kind[revived] = words.get(fields.KIND, seismic[0] if seismic else fields.LIVE)
    if plan.old and plan.old.mark:
        fields.column(headers, plan.old.mark)[changed | revived] = 1
    kind[~live] = fields.DEAD
    if not plan.old:
        _set_times(headers, np.ones_like(live), words)
    if changed.any():
        fresh = values[changed] if file.code in (5, 6) else np.nan_to_num(values[changed])
        if any(file.weights):
            fresh, fields.column(headers, fields.WEIGHT)[changed] = _weighed(file, fresh)
        rows[changed, file.head :] = encode(fresh, file.code, file.order)
    rows[:, : fields.SIZE] = file.turned(headers)
    return rows
