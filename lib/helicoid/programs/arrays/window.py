"""Cut out part of an array by NumPy's notation, keeping its coordinates.

Example:
    helicoid window cube.h5 --index "4, ::2, 100:300" -o part.h5
"""

from typing import Annotated

from helicoid.io.field import Field


def run(
    data: Field, *, index: Annotated[str, "an index or start:stop:step for each axis"]
) -> Field:
    return data.window(index)
