"""Resample one axis at the coordinates of another array, by a natural cubic spline.

The axis counts from the last, so the two arrays need not have as many axes.

Example:
    helicoid resample slopes.h5 --like dense.h5 --axis -2 -o dense_slopes.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.basic.signals import resample


def run(
    data: Field,
    *,
    like: Annotated[Field, "the array whose coordinates are wanted"],
    axis: Annotated[int, "the axis to resample: -1 is the last, -2 the one before"] = -1,
) -> Field:
    if not -min(len(data.shape), len(like.shape)) <= axis < 0:
        raise ValueError(f"count the axis from the last, as -1, in {data.shape} and {like.shape}")
    axes = list(data.axes)
    positions = (like.coordinates(axis) - axes[axis].origin) / axes[axis].step
    if positions.min() < -1 or positions.max() > data.shape[axis]:
        raise ValueError("the wanted coordinates reach over one step past the data; window them")
    axes[axis] = like.axes[axis]
    return Field(resample(data.values, positions, axis=axis), axes, data.label, data.unit)
