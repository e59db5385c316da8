"""Keep a band of frequencies, by Butterworth filters of zero phase.

Frequencies are in cycles per unit of the axis: in Hz, if it is in seconds.

Example:
    helicoid bandpass gather.h5 --low 10 --high 50 -o band.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.basic.signals import bandpass


def run(
    data: Field,
    *,
    low: Annotated[float | None, "cut what lies below this frequency"] = None,
    high: Annotated[float | None, "cut what lies above this one"] = None,
    axis: Annotated[int, "the axis to filter along"] = -1,
) -> Field:
    if not -len(data.shape) <= axis < len(data.shape):
        raise ValueError(f"shape {data.shape} has no axis {axis}")
    cuts = (None if cut is None else cut * abs(data.axes[axis].step) for cut in (low, high))
    return data.like(bandpass(data.values, *cuts, axis=axis))
