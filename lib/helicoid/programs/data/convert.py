"""Convert between SEG-Y, SU, RSF, SEP, netCDF, HDF5 and .npy files.

The suffixes tell the formats. The byte order is found from the file, trace headers pass between
SEG-Y and SU, and absent or dead traces become NaN in the formats that have no headers.

Example:
    helicoid convert survey.sgy -o survey.h5
"""

from pathlib import Path
from typing import Annotated

from helicoid.io.formats import Format, open_volume, output_format, write_volume

FormatFlag = Annotated[Format | None, "the input's format, if its suffix does not tell"]
LineBytes = Annotated[
    tuple[int, int] | None,
    "where trace headers keep inline and crossline numbers, if not at 189 193; 0 0 for nowhere",
]


def run(
    file: Annotated[Path, "the file to read"],
    *,
    output: Annotated[Path, "the file to write"],
    format: FormatFlag = None,
    line_bytes: LineBytes = None,
) -> None:
    output_format(output)
    volume = open_volume(file, format, line_bytes)
    write_volume(output, volume, volume.blocks())
