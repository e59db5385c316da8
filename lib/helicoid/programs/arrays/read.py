"""Read another program's file as an array.

It knows SEG-Y, SU, SEP, RSF, netCDF, R data, raw samples, NumPy's files, pictures and text tables.

Example:
    helicoid read cube.bin --shape 10 100 300 -o cube.h5
"""

from pathlib import Path
from typing import Annotated

from helicoid.io.field import Field
from helicoid.io.formats import read
from helicoid.programs.data.convert import FormatFlag, LineBytes


def run(
    file: Annotated[Path, "the file to read"],
    *,
    format: FormatFlag = None,
    shape: Annotated[list[int] | None, "the shape of a raw file"] = None,
    dtype: Annotated[str | None, "the type of raw or SEP samples, such as '>i2'"] = None,
    key: Annotated[str | None, "which object of an R, netCDF or .npz file"] = None,
    columns: Annotated[list[int] | None, "which columns of a table, counting from 0"] = None,
    line_bytes: LineBytes = None,
) -> Field:
    return read(
        file, format, shape=shape, dtype=dtype, key=key, columns=columns, line_bytes=line_bytes
    )
