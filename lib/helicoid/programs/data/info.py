"""Describe an array: its axes, its type and the range of its values.

Example:
    helicoid info depth.h5
"""

import numpy as np

from helicoid.io.field import Field


def run(data: Field) -> str:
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
