"""Resample traces evenly in the logarithm of time, or undo that.

Example:
    helicoid log-stretch section.h5 --earliest 0.2 -o stretched.h5
"""

import math
from typing import Annotated

from helicoid.io.field import Axis, Field
from helicoid.methods.prestack.log_stretch import LogStretch

Earliest = Annotated[
    float | None, "the time at which the log stretch starts; a tenth of the last by default"
]


def run(
    data: Field,
    *,
    earliest: Earliest = None,
    undo: Annotated[Field | None, "go back to the time axis of this array"] = None,
) -> Field:
    if undo is not None:
        clock = clock_of(undo, math.exp(data.axes[-1].origin) if earliest is None else earliest)
        values, axis = clock.unstretch(data.values), undo.axes[-1]
    else:
        clock = clock_of(data, earliest)
        values, axis = (
            clock.stretch(data.values),
            Axis(math.log(clock.start), clock.step, "Log time"),
        )
    return Field(values, (*data.axes[:-1], axis), data.label, data.unit)


def clock_of(data: Field, earliest: float | None, samples: int | None = None) -> LogStretch:
    """The log stretch of an array's last axis, which must have traces before it."""
    if len(data.shape) < 2:
        raise ValueError(f"traces need two or more axes, time last, not shape {data.shape}")
    return LogStretch(data.coordinates(-1), earliest, samples=samples)
