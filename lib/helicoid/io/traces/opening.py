"""The text and binary headers of the SEG-Y files that are written, and the axes kept in them.

Trace headers hold whole numbers and no labels. So the text has a card for each axis, which is
believed as long as the headers still agree with it.
"""

import json
import struct
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from helicoid.arrays import Array, Shape
from helicoid.io.field import Axis
from helicoid.io.traces import headers as fields
from helicoid.io.traces.layout import BINARY, FILE_HEADER, TEXT, TraceFile
from helicoid.io.traces.samples import IEEE
from helicoid.io.traces.survey import Survey
from helicoid.io.traces.timing import microseconds, time_words

SIGNATURE = "Written by Helicoid"
CARD = 80


def new_opening(shape: Shape, axes: Sequence[Axis], samples: int) -> bytes:
    """Big-endian, and revision 1 unless the interval needs revision 2."""
    interval, rounded = microseconds(axes[-1]), time_words(axes[-1], su=False)[fields.INTERVAL]
    numbers: dict[str, float] = {"interval": rounded, "samples": samples, "format": IEEE}
    numbers |= {"revision": 1, "fixed": 1}
    if interval != rounded:
        numbers |= {"revision": 2, "fine_interval": interval, "order": 0x01020304}
    text = _text(shape, axes, "REV1" if interval == rounded else "REV2.0")
    return _with_numbers(text.ljust(FILE_HEADER, b"\0"), ">", numbers)


def kept_opening(old: TraceFile, new: TraceFile, shape: Shape, axes: Sequence[Axis]) -> bytes:
    """All headers of a file, in the form that every reader takes.

    The text headers are counted, and a trailer becomes more of them, ahead of the others.
    """
    with old.path.open("rb") as stream:
        opening = stream.read(old.start)
        stream.seek(old.start + old.count * old.record)
        trailer = stream.read()[old.padding :]
    texts = trailer + opening[FILE_HEADER:]
    texts += b" " * (-len(texts) % TEXT)
    numbers: dict[str, float] = {"texts": len(texts) // TEXT, "format": old.code}
    if old.revision == 2 and old.binary("long_samples"):
        numbers["long_samples"] = old.samples
    elif old.binary("samples") and old.samples < 2**16:
        numbers["samples"] = old.samples
    if old.revision == 2:
        numbers |= {"trailers": 0}
        numbers |= {"count": new.count} if old.binary("count") else {}
        numbers |= {"start": FILE_HEADER + len(texts)} if old.binary("start") else {}
        if old.extra and not new.extra:
            numbers["short_extra" if old.binary("minor") == 1 else "extra"] = 0
    if (cards := _cards(old)) and (tuple(cards[0]), cards[1]) != (shape, list(axes)):
        opening = _text(shape, axes, "REV2.0" if old.revision == 2 else "REV1") + opening[TEXT:]
    return _with_numbers(opening[:FILE_HEADER], old.order, numbers) + texts


def fresh_keys(axes: Sequence[Axis]) -> list[int]:
    """The header words that number the axes of traces, for an array that has no headers."""
    if len(axes) > 3:
        raise ValueError(
            f"trace headers cannot number {len(axes)} axes of traces; write .h5 or .rsf"
        )
    offsets = [axis.label.lower().startswith(("offset", "half-offset")) for axis in axes]
    if len(axes) <= 1:
        return [fields.OFFSET if any(offsets) else fields.ENSEMBLE]
    if offsets.count(True) != 1:
        return [fields.INLINE, fields.CROSSLINE, fields.OFFSET][: len(axes)]
    keys = [fields.INLINE, fields.CROSSLINE][: len(axes) - 1]
    keys.insert(offsets.index(True), fields.OFFSET)
    return keys


def fresh_numbers(byte: int, axis: Axis, index: Array) -> Array:
    """Offsets are rounded to whole metres or feet. Lines that are not whole count from 1."""
    values = axis.origin + axis.step * index
    if byte == fields.OFFSET and "offset" in axis.label.lower():
        scale = (1000 if axis.unit in ("km", "kft") else 1) * (
            2 if "half" in axis.label.lower() else 1
        )
        if abs(scale * axis.step) >= 1 and abs(scale * axis.origin) < 2**30:
            return np.rint(np.round(scale * values, 6))
    whole = float(axis.origin).is_integer() and float(axis.step).is_integer()
    return values if whole and abs(axis.origin) < 2**30 else 1 + index


def recorded_axes(file: TraceFile, survey: Survey, time: Axis) -> list[Axis] | None:
    """The axes in the text, if it has them and the traces are still as they were written."""
    if not (cards := _cards(file)) or cards[0] != [*survey.traces.shape, file.samples]:
        return None
    axes, present = cards[1], survey.traces >= 0
    words = time_words(axes[-1], su=False)
    delay = fields.scaled(np.array(words[fields.DELAY]), np.array(words.get(fields.TIME_SCALAR, 1)))
    told = (float(delay) / 1e3, microseconds(axes[-1]) / 1e6) if microseconds(axes[-1]) else (0, 1)
    if not np.allclose(told, (time.origin, time.step), atol=0) or len(axes) > 4:
        return None
    for byte, axis, index in zip(fresh_keys(axes[:-1]), axes, np.nonzero(present), strict=False):
        if not np.array_equal(file[byte][survey.traces[present]], fresh_numbers(byte, axis, index)):
            return [*survey.axes, axes[-1]]
    # An axis with no name takes the one that the headers give it.
    pairs = zip(axes, [*survey.axes, time], strict=True)
    return [
        axis if axis.label or axis.unit else Axis(axis.origin, axis.step, found.label, found.unit)
        for axis, found in pairs
    ]


def _text(shape: Shape, axes: Sequence[Axis], revision: str) -> bytes:
    lines = [SIGNATURE, f"Shape {shape}", "Line numbers at bytes 189 and 193"]
    for size, axis in zip(shape, axes, strict=True):
        lines.append(f"Axis {json.dumps([int(size), float(axis.origin), float(axis.step)])}")
        lines += [f"Label {json.dumps(axis.label)}", f"Unit {json.dumps(axis.unit)}"]
    lines += [""] * (38 - len(lines)) + [f"SEG Y {revision}", "END TEXTUAL HEADER"]
    return "".join(f"C{n:2} {line:76.76}" for n, line in enumerate(lines, 1)).encode("cp037")


def _cards(file: TraceFile) -> tuple[list[int], list[Axis]] | None:
    text = file.opening[:TEXT].decode("cp037")
    lines = [text[at + 4 : at + CARD].strip() for at in range(0, len(text), CARD)]
    if lines[:1] != [SIGNATURE]:
        return None
    with suppress(ValueError, TypeError):
        sizes, axes = [], []
        for at in (at for at, line in enumerate(lines) if line.startswith("Axis ")):
            sampling, label, unit = (line.partition(" ")[2] for line in lines[at : at + 3])
            size, origin, step = json.loads(sampling)
            sizes.append(int(size))
            axes.append(Axis(float(origin), float(step), _name(label), _name(unit)))
        return (sizes, axes) if axes else None
    return None


def _name(quoted: str) -> str:
    """A long name has lost its end, and its closing quote."""
    try:
        return str(json.loads(quoted))
    except ValueError:
        return quoted.strip('"')


def _with_numbers(opening: bytes, order: str, numbers: dict[str, float]) -> bytes:
    changed = bytearray(opening)
    for name, number in numbers.items():
        struct.pack_into(order + BINARY[name][1], changed, BINARY[name][0] - 1, number)
    return bytes(changed)
