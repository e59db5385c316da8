"""Describe an array or a trace file.

For an array: its axes, its type and the range of its values. For SEG-Y and SU: the format, the
geometry, what is dead or absent, the range of each key, and the sorting.

Example:
    helicoid info depth.h5
"""

from pathlib import Path

import numpy as np

from helicoid.io.field import Field
from helicoid.io.formats import SUFFIXES, format_of, read
from helicoid.io.native import load
from helicoid.io.traces.overrides import Overrides
from helicoid.io.traces.pipes import from_pipe
from helicoid.programs.data.convert import (
    FormatFlag,
    LineBytes,
    SampleCount,
    SampleFormatFlag,
    TraceCodes,
)


def run(
    data: Field | Path,
    *,
    format: FormatFlag = None,
    line_bytes: LineBytes = None,
    sample_format: SampleFormatFlag = None,
    sample_count: SampleCount = None,
    trace_codes: TraceCodes = None,
) -> str:
    if isinstance(data, Field):
        return _describe(data)
    told = Overrides(line_bytes, sample_format, sample_count, trace_codes)
    foreign = " ".join(SUFFIXES[name] for name in ("segy", "su", "sep", "nc", "raster")).split()
    format = format or (format_of(data) if data.suffix.lower() in foreign else None)
    if format not in ("segy", "su"):
        told.refuse(data)
        return _describe(read(data, format) if format else load(data))
    from helicoid.io.traces.describing import describe_traces
    from helicoid.io.traces.inspection import open_layout

    with from_pipe(data) as path:
        file = open_layout(path, su=format == "su", told=told)
        return "\n".join(describe_traces(file, line_bytes))


def _describe(data: Field) -> str:
    values = data.values
    given = values[~np.isnan(values)]
    lines = [f"{values.dtype} {values.shape} {data.label} {data.unit}".strip()]
    for number, (axis, size) in enumerate(zip(data.axes, data.shape, strict=True)):
        sampling = f"{size} samples from {axis.origin:.10g} by {axis.step:.10g}"
        lines.append(f"axis {number}: {sampling} {axis.label} {axis.unit}".strip())
    if given.size:
        sizes = (np.abs(given) if np.iscomplexobj(given) else given).astype(np.float64)
        lines.append(
            f"min {sizes.min():.6g}, max {sizes.max():.6g}, mean {sizes.mean():.6g}, "
            f"rms {np.sqrt(np.mean(sizes**2)):.6g}"
        )
    return "\n".join([*lines, f"{values.size - given.size} missing"])
