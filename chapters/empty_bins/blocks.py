"""A smaller image, by local averaging."""

from dataclasses import replace

from helicoid.io import Field
from helicoid.operators import box_smoothing
from helicoid.programs import script


def average(image: Field, *, size: int) -> Field:
    """The mean of each block of size x size pixels."""
    values = image.values
    for axis in (0, 1):
        values = box_smoothing(values.shape, axis, length=size) @ values
    centred = [
        replace(axis, origin=axis.origin - axis.step * (size - 1) / 2) for axis in image.axes
    ]
    return Field(values, centred).window(",".join(f"{size - 1}:{n}:{size}" for n in image.shape))


if __name__ == "__main__":
    script(average)
