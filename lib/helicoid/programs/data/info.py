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


def run(data: Field | Path) -> str:
    if isinstance(data, Field):
        return _describe(data)
    foreign = " ".join(SUFFIXES[name] for name in ("segy", "su", "sep", "nc", "raster")).split()
    if data.suffix.lower() not in foreign:
        return _describe(load(data))
    if (format := format_of(data)) not in ("segy", "su"):
        return _describe(read(data))
    from helicoid.io.traces.describing import describe_traces
    from helicoid.io.traces.segy import open_layout

    return "\n".join(describe_traces(open_layout(data, su=format == "su")))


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
