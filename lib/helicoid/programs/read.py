"""Read another program's file as an array.

It knows SEP and RSF, SU, R data, raw samples, NumPy's files, pictures and text tables.

Example:
    helicoid read cube.bin --shape 10 100 300 -o cube.h5
"""

from pathlib import Path
from typing import Annotated

from helicoid.io.field import Field
from helicoid.io.formats import Format, read


def run(
    file: Annotated[Path, "the file to read"],
    *,
    format: Annotated[Format | None, "told from the suffix by default"] = None,
    shape: Annotated[list[int] | None, "the shape of a raw file"] = None,
    dtype: Annotated[str | None, "the type of raw or SEP samples, such as '>i2'"] = None,
    key: Annotated[str | None, "which object of an R or .npz file"] = None,
    columns: Annotated[list[int] | None, "which columns of a table, counting from 0"] = None,
) -> Field:
    return read(file, format, shape=shape, dtype=dtype, key=key, columns=columns)
