"""A trace file in words: its format, its sorting, its keys, and what is dead or absent."""

import numpy as np

from helicoid.io.traces import headers as fields
from helicoid.io.traces.keys import DERIVED, WORDS, Keys, blank_traces
from helicoid.io.traces.layout import FILE_HEADER, TEXT, TraceFile
from helicoid.io.traces.placing import counted, listed
from helicoid.io.traces.samples import sample_name
from helicoid.io.traces.segy import open_survey
from helicoid.io.traces.timing import read_clock


def describe_traces(file: TraceFile, line_bytes: tuple[int, int] | None = None) -> list[str]:
    """The lines that `helicoid info` prints."""
    form = "SU" if file.su else f"SEG-Y revision {file.revision}"
    more = {
        "further text headers": max(file.start - FILE_HEADER, 0) // TEXT,
        "extra headers on each trace": file.extra,
    }
    order, axis = "big" if file.order == ">" else "little", read_clock(file).axis
    lines = [
        f"{form}, {order}-endian, {sample_name(file.code)}{listed(more, ', ')}",
        f"{counted(file.count, 'trace')} of {file.samples} samples from {axis.origin:.10g} by "
        f"{axis.step:.10g} {axis.unit or axis.label}".rstrip(),
    ]
    try:
        lines += open_survey(file, line_bytes).notes
    except ValueError as error:
        lines += [*file.notes, f"No geometry: {error}."]
    keys = Keys(file, ~file.auxiliary & ~blank_traces(file))
    if not keys.sound.any():
        return lines
    changes = {}
    for name in (*WORDS, *DERIVED):
        values = keys[name][keys.sound]
        is_derived = name in DERIVED or (name in ("cdpx", "cdpy") and not keys.has_midpoints)
        if not values.any() or (is_derived and not keys.has_pairs):
            continue
        distinct, place = np.unique(values), "derived" if is_derived else f"byte {WORDS[name]}"
        unit = f" {keys.unit(name)}".rstrip()
        extent = (
            f" to {distinct[-1]:.10g}{unit}, {distinct.size:,} values"
            if distinct.size > 1
            else unit
        )
        lines.append(f"  {name:8}{place:10}{distinct[0]:.10g}{extent}")
        steps = np.diff(values)
        if distinct.size > 1 and WORDS.get(name) not in (None, *fields.COORDINATES):
            changes[name] = np.count_nonzero(steps), min(np.sum(steps > 0), np.sum(steps < 0))
    # A key sorts the file if it turns back only where the keys before it move on.
    sorting, turns = [], 0
    for name, (moves, reversals) in sorted(changes.items(), key=lambda item: item[1]):
        if reversals <= turns < moves:
            sorting.append(name)
            turns = int(moves)
    return [*lines, f"Sorted by {', then '.join(sorting)}." if sorting else "Sorted by no key."]
