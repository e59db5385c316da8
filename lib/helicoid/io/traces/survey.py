"""The grid on which a file's traces lie, and the plain one that its line numbers give."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.field import Axis
from helicoid.io.scatter import fit_lattice
from helicoid.io.traces import headers as fields

SPARSEST = 20  # cells for each trace, beyond which numbers are not believed to be a grid
# Where other software keeps line numbers.
ELSEWHERE = (9, 21, 17, 13, 5, 25, 221, 225, 197, 205, 233, 237, 181, 185, 189, 193)


@dataclass
class Survey:
    """`traces` holds the number of the trace in each cell, or -1 where there is none."""

    traces: Array
    axes: list[Axis]
    keys: list[int]
    """The header fields that number the first axes as lines, which stay whole when densified."""
    notes: list[str] = field(default_factory=list)
    """Sentences that tell how the traces were laid out."""
    closed: Mask | None = None
    """The empty cells that stand for no trace, so that none is added there."""
    blank: Mask | None = None
    """The cells whose trace was placed by its order, since its header does not say."""
    extras: Array = field(default_factory=lambda: np.zeros(0, np.int64))
    """The numbers of the traces that have no cell, and pass to the output as they are."""
    order: Array | None = None
    """If rows were cut into cables: the flat index that each cell had before, or -1."""


def find_lines(
    read: Callable[[list[int]], Mapping[int, Array]], line_bytes: tuple[int, int] | None, name: str
) -> Survey:
    """Lay out the traces by line numbers; without any, in the order of the file.

    `read` gives header fields for all traces. Line bytes of 0 0 ask for the file's order.
    """
    lines = line_words(line_bytes)
    values = read([*lines, fields.OFFSET])
    in_order = Survey(np.arange(len(values[fields.OFFSET])), [Axis(label="Trace")], [])
    if not lines:
        return in_order
    labels = {fields.OFFSET: "Offset", lines[0]: "Inline", lines[1]: "Crossline"}
    varying = [byte for byte in dict.fromkeys(lines) if can_number_lines(values[byte])]
    for keys in [varying, [*varying, fields.OFFSET]] if varying else []:
        if survey := _on_grid({key: values[key] for key in keys}, labels):
            return survey
    check_no_lines(read, line_bytes, name)
    return in_order


def can_number_lines(values: Array) -> bool:
    """Whether a word varies, and is not the bits of a float with a fraction."""
    return bool(np.ptp(values) and np.median(np.abs(values)) < 1e9)


def line_words(line_bytes: tuple[int, int] | None) -> tuple[int, ...]:
    """Where the inline and crossline numbers are; nowhere for 0 0."""
    lines = tuple(line_bytes or (fields.INLINE, fields.CROSSLINE))
    if any(lines) and not all(1 <= byte <= fields.SIZE - 3 for byte in lines):
        raise ValueError(f"--line-bytes counts from 1 to {fields.SIZE - 3}, not {lines}")
    return lines if any(lines) else ()


def check_no_lines(
    read: Callable[[list[int]], Mapping[int, Array]], line_bytes: tuple[int, int] | None, name: str
) -> None:
    """Refuse to go on without line numbers if they were asked for, or seem to be elsewhere."""
    if line_bytes:
        raise ValueError(
            f"bytes {line_bytes[0]} and {line_bytes[1]} of {name} do not number a grid of traces; "
            "give other --line-bytes, or 0 0 to take the traces in order"
        )
    # Gathers have changing offsets, and fields such as record and channel that look like lines.
    if np.ptp(read([fields.OFFSET])[fields.OFFSET]):
        return
    if pair := _lines_elsewhere(read(list(ELSEWHERE))):
        raise ValueError(
            f"{name} seems to keep its line numbers at bytes {pair[0]} and {pair[1]}; give "
            f"--line-bytes {pair[0]} {pair[1]}, or --line-bytes 0 0 to take the traces in order"
        )


def _on_grid(numbers: Mapping[int, Array], labels: Mapping[int, str]) -> Survey | None:
    """The survey that these fields number, if they give each trace a cell of its own."""
    # The field that changes least often is the slowest axis, and each axis runs as the file does.
    keys = sorted(numbers, key=lambda key: np.count_nonzero(np.diff(numbers[key])))
    axes, indices = [], []
    for key in keys:
        values, changes = numbers[key], np.diff(numbers[key])
        first: float = int(values.min())
        step: float = int(np.gcd.reduce(changes)) or 1
        if key == fields.OFFSET and step == 1:  # they may have been rounded to whole metres
            first, step = fit_lattice(values, 0.5) or (first, step)
        if np.sign(changes).sum() < 0:
            first, step = first + round((int(values.max()) - first) / step) * step, -step
        axes.append(Axis(first, step, labels.get(key, "")))
        indices.append(np.rint((values - first) / step).astype(np.int64))
    shape, count = [int(index.max()) + 1 for index in indices], len(indices[0])
    if math.prod(shape) > SPARSEST * count:
        return None
    traces = np.full(shape, -1)
    traces[tuple(indices)] = np.arange(count)
    return Survey(traces, axes, keys) if np.count_nonzero(traces >= 0) == count else None


def _lines_elsewhere(values: Mapping[int, Array]) -> tuple[int, int] | None:
    repeating = [key for key, each in values.items() if 1 < np.unique(each).size <= each.size / 2]
    repeating = [key for key in repeating if can_number_lines(values[key])]
    pairs = [
        pair for pair in combinations(repeating, 2) if _on_grid({k: values[k] for k in pair}, {})
    ]
    # Shot records have other words that follow the record or the channel.
    follow = (fields.RECORD, fields.CHANNEL) in pairs
    return next((pair for pair in pairs if not follow or pair == (9, 21)), None)


def inside_outline(present: Array) -> Array:
    """Mark the cells that lie between traces along some axis; the rest are off a ragged edge."""
    inside = present.copy()
    for _ in range(2):  # the second pass reaches cells whose own row and column were both empty
        for axis in range(present.ndim):
            before = np.logical_or.accumulate(inside, axis)
            inside |= before & np.flip(np.logical_or.accumulate(np.flip(inside, axis), axis), axis)
    return inside
