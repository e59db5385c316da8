"""SEP and RSF files: a text header of name=value pairs, with the samples after it or beside it."""

import math
import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field
from helicoid.io.raw import open_raw, write_raw
from helicoid.io.volumes import Blocks, Volume

END_OF_HEADER = b"\x0c\x0c\x04"
LONGEST_HEADER = 1 << 22
PAIR = re.compile(r"""(?<!\S)(\w+)=("[^"\n]*"|'[^'\n]*'|\S*)""")
SAMPLES = {"float": "f4", "double": "f8", "complex": "c8", "int": "i4", "short": "i2"}
SAMPLES |= {"byte": "u1", "uchar": "u1", "char": "i1", "long": "i8"}


def open_sep(path: Path, dtype: np.dtype | None = None) -> Volume:
    """Open a file, with `dtype` in place of the header's type where the header is wrong."""
    with path.open("rb") as file:
        text, ended, _ = file.read(LONGEST_HEADER).partition(END_OF_HEADER)
    # A header is a history, in which the last word on each name counts.
    lines = (line for line in text.decode(errors="replace").splitlines() if line[:1] != "#")
    pairs = PAIR.findall("\n".join(lines))
    header = {name: value.strip("\"'") for name, value in pairs}
    if "n1" not in header:
        raise ValueError(f"{path} is no SEP or RSF header: it does not give n1")
    try:
        sizes = [int(header.get(f"n{number}", 1)) for number in range(1, 10)]
        while len(sizes) > 1 and sizes[-1] == 1:
            sizes.pop()
        axes = [_axis(header, number) for number in range(len(sizes), 0, -1)]
        if min(sizes) < 1:
            raise ValueError(f"an axis cannot have {min(sizes)} samples")
    except ValueError as error:
        raise ValueError(f"{path} has a bad header: {error}") from None
    samples, skip = (path, len(text) + len(ended)) if ended else (_binary(path, header), 0)
    shape = tuple(sizes[::-1])
    if header.get("data_format", "").startswith("ascii_"):
        volume = Volume.of(Field(_from_text(samples, skip, shape, _type(path, header))))
    else:
        if dtype is None and "data_format" not in header and path.suffix.lower() == ".rsf":
            dtype = _likelier_order(samples, skip, _type(path, header))
        dtype = dtype or _type(path, header)
        held = (samples.stat().st_size - skip) / dtype.itemsize
        volume = open_raw(samples, shape, dtype, skip, spare=_was_shortened(pairs, shape, held))
    return replace(volume, axes=axes, headers=text)


def write_sep(path: Path, volume: Volume, blocks: Blocks, *, rsf: bool) -> None:
    """Write header and samples in one file: little-endian for RSF, and big-endian for SEP.

    The header goes on from that of the file read, if there was one. Samples are in single
    precision, which is all that most programs take, unless that file's were double.
    """
    history = volume.headers if isinstance(volume.headers, bytes) else b""
    double = history and volume.dtype == np.float64
    kind = "complex" if volume.dtype.kind == "c" else "double" if double else "float"
    dtype = np.dtype(("<" if rsf else ">") + SAMPLES[kind])
    lines = ["", "helicoid"]
    for number, (size, axis) in enumerate(
        zip(volume.shape[::-1], volume.axes[::-1], strict=True), 1
    ):
        label, unit = (re.sub(r'["\x00-\x1f]', " ", text) for text in (axis.label, axis.unit))
        sampling = f"n{number}={size} o{number}={float(axis.origin)} d{number}={float(axis.step)}"
        lines.append(f'\t{sampling} label{number}="{label}" unit{number}="{unit}"')
    form = f"native_{kind}" if rsf else f"xdr_{kind.replace('complex', 'float')}"
    lines.append(f'\tdata_format="{form}" esize={dtype.itemsize} in="stdin"\n\n')
    write_raw(
        path, history + "\n".join(lines).encode() + END_OF_HEADER, volume.shape, dtype, blocks
    )


def _axis(header: dict[str, str], number: int) -> Axis:
    origin, step = float(header.get(f"o{number}", 0)), float(header.get(f"d{number}", 1)) or 1.0
    label, unit = (header.get(f"{key}{number}", "").strip() for key in ("label", "unit"))
    return Axis(origin, step, label, "" if unit == "Undefined" else unit)


def _type(path: Path, header: dict[str, str]) -> np.dtype:
    form = header.get("data_format", "xdr_float")
    order, _, kind = form.partition("_")
    if order not in ("xdr", "native", "ascii") or kind not in SAMPLES:
        raise ValueError(f"{path} has data_format={form}, which is not a type of number")
    size = header.get("esize", "")
    if kind == "float":  # SEP tells complex numbers and bytes by their size alone
        kind = {"8": "complex", "1": "byte"}.get(size, kind)
    letter, usual = SAMPLES[kind][0], SAMPLES[kind][1:]
    size = size if kind in ("int", "long") and size in ("1", "2", "4", "8") else usual
    return np.dtype((">" if order == "xdr" else "<") + letter + size)


def _was_shortened(pairs: list[tuple[str, str]], shape: tuple[int, ...], held: float) -> bool:
    """Whether the samples are just as many as an earlier size of a slow axis called for."""
    slower = {f"n{len(shape)}": math.prod(shape[1:]), f"n{len(shape) + 1}": math.prod(shape)}
    return any(
        name in slower and size.isdecimal() and slower[name] * int(size) == held
        for name, size in pairs
    )


def _from_text(path: Path, skip: int, shape: tuple[int, ...], dtype: np.dtype) -> Array:
    """Numbers between spaces or commas. A complex one is two, and the second may end in i."""
    words = path.read_bytes()[skip:].replace(b",", b" ").split()
    needed = math.prod(shape) * (2 if dtype.kind == "c" else 1)
    if len(words) < needed:
        raise ValueError(
            f"{path} is cut short: shape {shape} needs {needed} numbers, not {len(words)}"
        )
    try:
        if dtype.kind == "c":
            parts = np.array([float(word.removesuffix(b"i")) for word in words[:needed]])
            return parts.view(complex).astype(dtype).reshape(shape)
        number = float if dtype.kind == "f" else int
        return np.array([number(word) for word in words[:needed]], dtype).reshape(shape)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{path} holds text that is no {dtype.name}: {error}") from None


def _likelier_order(path: Path, skip: int, dtype: np.dtype) -> np.dtype:
    """With no format, SEP means big-endian and Madagascar native. Turned floats are wild."""
    size = path.stat().st_size - skip
    words = np.fromfile(path, "u1", min(size, 1 << 20) // 4 * 4, offset=skip).reshape(-1, 4)
    words = words[(words != words[:, ::-1]).any(axis=1)]
    if dtype.itemsize == 1 or (not len(words) and size <= 1 << 20):
        return dtype
    # The first byte holds the exponent: near the middle of its range, unless the sample is tiny.
    big, little = (np.sum(abs((words[:, at] & 0x7F) - 63.0) > 20) for at in (0, 3))
    if abs(big - little) <= len(words) / 10:
        raise ValueError(
            f"{path} has no data_format, and its samples do not show their byte order; add "
            "data_format=native_float or data_format=xdr_float to the header"
        )
    return dtype.newbyteorder(">" if big < little else "<")


def _binary(path: Path, header: dict[str, str]) -> Path:
    """The file that `in=` names, or one of that name beside a header that has been moved."""
    name = header.get("in", "stdin")
    if name in ("stdin", "stdout", ""):
        raise ValueError(f"{path} is cut short: no samples follow its header")
    for place in (path.parent / name, path.parent / Path(name).name):
        if os.path.isfile(place):
            return place
    raise ValueError(f"{path} keeps its samples in {name}, which is not a file here")
