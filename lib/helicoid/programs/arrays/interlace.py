"""Put missing traces between the given ones, for another command to restore.

Example:
    helicoid interlace gather.h5 --factor 2 -o interlaced.h5
"""

from dataclasses import replace
from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.basic.traces import interlace


def run(
    data: Field,
    *,
    factor: Annotated[int, "how many times as dense the traces become"] = 2,
    axis: Annotated[int, "the axis to make denser"] = -2,
) -> Field:
    values, axes = interlace(data.values, factor, axis=axis), list(data.axes)
    axes[axis] = replace(axes[axis], step=axes[axis].step / factor)
    return Field(values, axes, data.label, data.unit)
