"""Giving each trace a cell, once its index on each axis is known, and saying what was found."""

from collections.abc import Sequence

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.field import Axis
from helicoid.io.traces import headers as fields
from helicoid.io.traces.layout import TraceFile
from helicoid.io.traces.survey import Survey, inside_outline


def lay_out(
    file: TraceFile,
    numbers: Array,
    indices: Sequence[Array],
    axes: list[Axis],
    blank: Mask,
    last_key: int = 0,
) -> Survey:
    """Of traces that share a cell, the first live one takes it. `blank` ones go by their order."""
    if len(axes) == 1:  # blank traces at the ends of a line lie past the others
        before, after = int(blank[: numbers[0]].sum()), int(blank[numbers[-1] :].sum())
        indices, axes = [indices[0] + before], [axes[0].moved(-before)]
        shape = [int(indices[0].max()) + 1 + after]
    else:
        shape = [int(index.max()) + 1 for index in indices]
    cells = np.ravel_multi_index(tuple(indices), shape)
    order = np.lexsort((numbers, file.silent[numbers]))
    taken, firsts = np.unique(cells[order], return_index=True)
    traces = np.full(shape, -1)
    traces.flat[taken] = numbers[order][firsts]
    placed = traces >= 0
    _place_by_order(traces, np.flatnonzero(blank), numbers, cells)
    extras = np.setdiff1d(np.arange(file.count), traces)
    survey = Survey(traces, axes, [], blank=(traces >= 0) & ~placed, extras=extras)
    survey.closed = _auxiliary_cells(file, traces, axes[-1], last_key)
    counts = {
        "dead": int(file.silent[traces[traces >= 0]].sum()),
        "of them blank in their headers": int(blank[traces[traces >= 0]].sum()),
        "absent": int((inside_outline(traces >= 0) & (traces < 0) & ~survey.closed).sum())
        if last_key
        else 0,
    }
    survey.notes.append(f"{counted(file.count, 'trace')} in the file{listed(counts, ': ')}.")
    passed = {
        "auxiliary": int(file.auxiliary.sum()),
        "repeated": numbers.size - taken.size,
        "blank": int(blank[extras].sum()),
    }
    if extras.size:
        survey.notes.append(f"Traces that take no part and stay as they are{listed(passed, ': ')}.")
    return survey


def _place_by_order(traces: Array, blanks: Array, numbers: Array, cells: Array) -> None:
    """A run of blank traces takes the empty cells between its neighbours, if they are as many."""
    if not blanks.size:
        return
    empty, bounds = traces.ravel() < 0, np.r_[-1, cells, traces.size]
    inside = inside_outline(traces >= 0).ravel()
    following, starts = np.unique(numbers.searchsorted(blanks), return_index=True)
    for after, run in zip(following, np.split(blanks, starts[1:]), strict=True):
        between = np.arange(bounds[after] + 1, bounds[after + 1])
        between = between[empty[between]]
        between = between if between.size == run.size else between[inside[between]]
        if between.size == run.size:
            traces.flat[between], empty[between] = run, False


def _auxiliary_cells(file: TraceFile, traces: Array, axis: Axis, key: int) -> Mask:
    """A channel that carries an auxiliary signal is not an absent one."""
    closed = np.zeros(traces.shape, bool)
    if key == fields.CHANNEL:
        index = (np.unique(file[key][file.auxiliary]) - axis.origin) / axis.step
        closed[..., np.isin(np.arange(traces.shape[-1]), index)] = True
    return np.asarray(closed & (traces < 0))


def span(name: str, axis: Axis, size: int) -> str:
    """As in "offset 100 to 500 by 25"."""
    if not name:
        return f"{counted(size, axis.label.lower())} in the order of the file"
    last, unit = axis.origin + (size - 1) * axis.step, f" {axis.unit}".rstrip()
    return f"{name} {axis.origin:.10g} to {last:.10g} by {axis.step:.10g}{unit}"


def counted(count: int, thing: str) -> str:
    """As in "1 trace" and "1,200 traces"."""
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def listed(counts: dict[str, int], opening: str) -> str:
    """The counts that are not zero, after an opening; nothing if all are."""
    parts = [f"{count:,} {what}" for what, count in counts.items() if count]
    return opening + ", ".join(parts) if parts else ""
