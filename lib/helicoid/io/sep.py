"""SEP and RSF files: a text header of name=value pairs, with the samples after it or beside it."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from helicoid.io.field import Axis
from helicoid.io.raw import open_raw, write_raw
from helicoid.io.volumes import Blocks, Volume

END_OF_HEADER = b"\x0c\x0c\x04"
LONGEST_HEADER = 1 << 22
PAIR = re.compile(r"""(?<!\S)(\w+)=("[^"\n]*"|'[^'\n]*'|\S*)""")
SAMPLES = {"float": "f4", "double": "f8", "complex": "c8", "int": "i4", "short": "i2"}
SAMPLES |= {"byte": "u1", "uchar": "u1", "char": "i1"}


def open_sep(path: Path, dtype: np.dtype | None = None) -> Volume:
    """Open a file, with `dtype` in place of the header's type where the header is wrong."""
    with path.open("rb") as file:
        text, ended, _ = file.read(LONGEST_HEADER).partition(END_OF_HEADER)
    # A header is a history, in which the last word on each name counts.
    lines = (line for line in text.decode(errors="replace").splitlines() if line[:1] != "#")
    header = {name: value.strip("\"'") for name, value in PAIR.findall("\n".join(lines))}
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
    volume = open_raw(samples, sizes[::-1], dtype or _type(path, header), skip)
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
    if order not in ("xdr", "native") or kind not in SAMPLES:
        raise ValueError(f"{path} has data_format={form}, which is not a binary type of number")
    if kind == "float":  # SEP tells complex numbers and bytes by their size alone
        kind = {"8": "complex", "1": "byte"}.get(header.get("esize", "4"), kind)
    return np.dtype((">" if order == "xdr" else "<") + SAMPLES[kind])


def _binary(path: Path, header: dict[str, str]) -> Path:
    """The file that `in=` names, or one of that name beside a header that has been moved."""
    name = header.get("in", "stdin")
    if name in ("stdin", "stdout", ""):
        raise ValueError(f"{path} is cut short: no samples follow its header")
    for place in (path.parent / name, path.parent / Path(name).name):
        if os.path.isfile(place):
            return place
    raise ValueError(f"{path} keeps its samples in {name}, which is not a file here")
