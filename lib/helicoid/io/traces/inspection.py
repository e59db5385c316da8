"""Finding the traces in a file, and checking what its headers claim against the bytes.

Whatever is assumed against a header goes into the file's notes, with the flag that overrides it.
"""

import math
import struct
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from helicoid.arrays import Array
from helicoid.io.traces import headers as fields
from helicoid.io.traces.layout import FILE_HEADER, TEXT, TraceFile
from helicoid.io.traces.overrides import AS_WRITTEN, FORMAT_CODES, Overrides
from helicoid.io.traces.samples import (
    IBM,
    IEEE,
    TYPES,
    is_integer,
    likely_code,
    sample_bytes,
    sample_name,
    unnormalized,
)

PADS = b"\x00\x1a\x20\x40\xff"  # zeros, DOS's end of file, blanks in ASCII and EBCDIC, and ones
SEARCHED = 1 << 20  # bytes, for the second trace header and for the start of any padding
MOSTLY = 0.8  # of the traces: a code that so many have is that of the data, whatever it means
HEAVIEST = 64  # a larger weight at byte 169 is junk


def open_layout(path: Path, *, su: bool, told: Overrides = AS_WRITTEN) -> TraceFile:
    """Find the traces in a file, and how to read them."""
    if not (path.is_file() or path.is_dir()) and path.exists():
        raise ValueError(f"{path} is a pipe or a device; pass it through `helicoid convert`")
    with path.open("rb") as stream:
        file = _su_layout(path, stream, told) if su else _segy_layout(path, stream, told)
    if file.padding:
        file.notes.append(f"The {file.padding:,} bytes after the last trace are taken for padding.")
    if not (su or told.sample_format):
        _check_format(file)
    _choose_codes(file, told)
    lines = [byte for byte in (fields.INLINE, fields.CROSSLINE) if file.holds_floats(byte)]
    if lines:
        file.notes.append("The line numbers are read as floats; --line-bytes 0 0 ignores them.")
    if is_integer(file.code) and file[fields.WEIGHT].any():
        _find_weights(file)
    return file


def _segy_layout(path: Path, stream: BinaryIO, told: Overrides) -> TraceFile:
    """Bytes that the file's revision leaves unassigned may hold anything."""
    size = path.stat().st_size
    if size < FILE_HEADER + fields.SIZE:
        raise ValueError(f"{path} is cut short: it ends before its first trace")
    opening = stream.read(FILE_HEADER)
    both = [TraceFile(path, order, 0, opening=opening) for order in "><"]
    # These numbers are small, so only one byte order makes sense of them.
    file = min(both, key=lambda each: (each.binary("format"), each.binary("samples")))
    file.code = FORMAT_CODES[told.sample_format] if told.sample_format else file.binary("format")
    file.samples = file.binary("samples")
    if file.code not in TYPES:
        raise ValueError(
            f"{path} is not SEG-Y, or has samples of unknown format {file.code}; if you know "
            "theirs, give --sample-format"
        )
    file.start = FILE_HEADER + TEXT * _text_headers(file, stream)
    if file.revision == 2:
        if file.binary("order") == 0x02010403:
            raise ValueError(f"{path} has its bytes swapped in pairs, which is not supported")
        file.start = file.binary("start") or file.start
        file.samples = file.binary("long_samples") or file.samples
        file.extra = file.binary("short_extra" if file.binary("minor") == 1 else "extra")
    if not FILE_HEADER <= file.start <= size - fields.SIZE:
        raise ValueError(f"{path} claims a number of text headers that it cannot hold")
    claimed, own = file.samples, _own_count(file, stream)
    counts = [claimed, own] if file.extra >= 0 else []
    if counts and told.sample_count:
        counts = [told.sample_count]
    elif counts and (shown := _shown_count(file, stream, size)):
        counts = [shown]
    for samples in filter(lambda count: count > 0, counts):
        file.samples = samples
        if _count_traces(file, stream, _end_of_traces(file, stream, size)):
            break
    else:
        raise ValueError(
            f"{path} is cut short, or its header is wrong: its size fits no whole number of traces "
            f"of {(counts or [claimed])[0] or own} samples. If the header is wrong, give "
            "--sample-count or --sample-format"
        )
    if not told.sample_count and file.samples != (claimed or own):
        way = "--sample-count" if file.samples == own else "--sample-count or --sample-format"
        file.notes.append(
            f"The header claims {claimed or own:,} samples to a trace, but the traces have "
            f"{file.samples:,}, which is assumed; {way} overrides that."
        )
    return file


def _su_layout(path: Path, stream: BinaryIO, told: Overrides) -> TraceFile:
    """The byte order is that in which the count of samples fits the size of the file."""
    if told.sample_format not in (None, "ieee"):
        raise ValueError(f"SU holds only IEEE floats, not --sample-format {told.sample_format}")
    size, fitting = path.stat().st_size, []
    for order in "<>":
        file = TraceFile(path, order, 0)
        file.samples = told.sample_count or _own_count(file, stream)
        if file.samples and _count_traces(file, stream, size):
            counts = file[fields.COUNT]
            # A header that was blanked has lost its count too.
            agree = np.isin(counts, (0, file.samples)).all() and 2 * (counts > 0).sum() > file.count
            fitting += [file] if agree or told.sample_count else []
    if not fitting:
        shown = _shown_count(file, stream, size)
        way = f". Its headers are spaced as for --sample-count {shown}"
        stale = shown and not size % replace(file, samples=shown).record
        raise ValueError(
            f"{path} is cut short or is not SU: its size fits no whole number of traces"
            + (way if stale else "")
        )
    return min(fitting, key=_wildness)


def _wildness(file: TraceFile) -> float:
    """For a count like 257, which reads the same both ways: wrongly turned floats swing widely."""
    exponents = _some_samples(file, 9)[:, 0 if file.order == ">" else 3 :: 4] & 0x7F
    return math.fsum(np.abs(np.diff(exponents.astype(int))).sum(axis=1))


def _some_samples(file: TraceFile, traces: int) -> Array:
    numbers = np.unique(np.linspace(0, file.count - 1, traces).astype(int))
    return file.records(numbers)[:, file.head :]


def _text_headers(file: TraceFile, stream: BinaryIO) -> int:
    """How many further text headers follow the binary one."""
    claimed = int(file.binary("texts"))
    if claimed != -1 and file.revision:
        return claimed
    if claimed != -1:
        # Some writers of revision 0 do count them here, and others leave junk.
        stream.seek(FILE_HEADER + TEXT * max(claimed - 1, 0))
        return claimed if claimed > 0 and _is_text(stream.read(TEXT)) else 0
    count = 0
    while _is_text(block := stream.read(TEXT)):
        count += 1
        spellings = (block.decode(code) for code in ("latin-1", "cp037"))
        if any("((seg:endtext))" in text.replace(" ", "").lower() for text in spellings):
            return count
    if not file.revision:
        return count
    raise ValueError(f"{file.path} has an open number of text headers, and no EndText among them")


def _is_text(block: bytes) -> bool:
    """Text may be padded with zeros, but a trace header has zeros all through it."""
    return len(block) == TEXT and block.rstrip(b"\0")[: fields.SIZE].count(0) < 8


def _sampling(stream: BinaryIO, header: int) -> bytes:
    """The count and the interval in the trace header that starts at this byte."""
    stream.seek(header + fields.COUNT - 1)
    return stream.read(4)


def _own_count(file: TraceFile, stream: BinaryIO) -> int:
    stored = _sampling(stream, file.start).ljust(4, b"\0")
    return int(struct.unpack_from(file.order + "H", stored)[0])


def _shown_count(file: TraceFile, stream: BinaryIO, size: int) -> int:
    """The least count of samples at which the trace headers recur, or 0.

    Even if their count and interval are stale, they are the same on all traces.
    """
    mark = _sampling(stream, file.start)
    following, at = stream.read(SEARCHED), -1
    for _ in range(64 if any(mark) else 0):
        if (at := following.find(mark, at + 1)) < 0:
            break
        record = at + len(mark)
        samples, left = divmod(record - file.head, sample_bytes(file.code))
        starts = range(file.start, size - record + 1, record)[:32]
        if samples < 1 or left or (len(starts) < 4 and (size - file.start) % record):
            continue
        marks = [_sampling(stream, start) for start in starts]
        if marks.count(mark) > max(MOSTLY * sum(map(any, marks)), len(marks) / 2, 1):
            # Blank headers on every second trace would double the count.
            claim = replace(file, samples=max(file.samples, 1)).record
            skipped = range(file.start + claim, file.start + record, claim)
            hidden = not record % claim and not any(any(_sampling(stream, at)) for at in skipped)
            return file.samples if hidden and file.samples == _own_count(file, stream) else samples
    return 0


def _end_of_traces(file: TraceFile, stream: BinaryIO, size: int) -> int:
    """Where any trailer starts."""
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
    return size - TEXT * trailers if trailers >= 0 else 0


def _count_traces(file: TraceFile, stream: BinaryIO, end: int) -> bool:
    """Set the count, if whole traces and some padding fill the room. A cut trace is no padding."""
    count, left = divmod(end - file.start, file.record)
    if count < 1:
        return False
    stream.seek(max(end - SEARCHED, file.start))
    tail, mark = stream.read(end - stream.tell()), _sampling(stream, file.start)
    # With nothing left over, zeros at the end are dead traces.
    if tail[-1] in PADS and (left or tail[-1]):
        filled = end - len(tail) + len(tail.rstrip(tail[-1:]))
        count = min(count, max(-((file.start - filled) // file.record), 1))
    rest = tail[len(tail) - (end - file.start - count * file.record) :]
    is_junk = len(rest) > fields.INTERVAL and any(mark[2:]) and mark[2:] not in rest
    if rest and (
        (rest.strip(PADS) and not is_junk)
        or _sampling(stream, file.start + (count - 1) * file.record) not in (mark, bytes(4))
    ):
        return False
    file.count, file.padding = count, end - file.start - count * file.record
    return True


def _check_format(file: TraceFile) -> None:
    if file.code not in (IBM, IEEE):
        return
    traces = min(max(SEARCHED // file.record, 1), 64)
    words = np.unique(_some_samples(file, traces).view(file.order + "u4"))
    if (code := likely_code(words, file.code)) != file.code:
        flag = "ibm" if file.code == IBM else "ieee"
        file.notes.append(
            f"The header claims {sample_name(file.code)}, but the samples look like "
            f"{sample_name(code)}, which is assumed; --sample-format {flag} overrides that."
        )
        file.code = code
    elif code == IBM and unnormalized(words) > 0.01:
        file.notes.append(
            "Some samples are IBM floats that are not normalized, which is unusual. If they are "
            "really IEEE floats, give --sample-format ieee."
        )


def _choose_codes(file: TraceFile, told: Overrides) -> None:
    codes = file[fields.KIND]
    if told.trace_codes:
        file.seismic = tuple(told.trace_codes)
        if not np.isin(codes, file.seismic).any():
            raise ValueError(
                f"no trace of {file.path} has those --trace-codes; at byte 29 it has "
                + ", ".join(map(str, np.unique(codes)[:12]))
            )
        return
    odd = np.isin(codes, (fields.DUMMY, *fields.AUXILIARY))
    if not odd.any():
        return
    found, counts = np.unique(codes[odd], return_counts=True)
    ordinary = ~odd & (codes != fields.DEAD)
    usual = int(found[counts.argmax()])
    # Dummy traces can outnumber the data, where they pad a sparse survey.
    mostly = usual != fields.DUMMY and counts.max() > MOSTLY * np.sum(codes != fields.DEAD)
    if mostly or not (ordinary & ~file.silent).any():
        file.seismic = (usual, *np.unique(codes[ordinary]).tolist())
        vars(file).pop("silent", None)  # it depends on the codes
        file.notes.append(
            f"Code {usual} at byte 29 means no seismic data, but {counts.max():,} of "
            f"{file.count:,} traces have it, so they are taken as data; --trace-codes overrides "
            "that."
        )


def _find_weights(file: TraceFile) -> None:
    weights = file[fields.WEIGHT][~file.silent]
    if weights.size and np.abs(weights).max() <= HEAVIEST:
        file.weights = int(weights.min()), int(weights.max())
    if file.weighted:
        file.notes.append("The integer samples are scaled by each trace's weight, at byte 169.")
