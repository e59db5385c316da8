"""Convert between SEG-Y, SU, RSF, SEP, netCDF, GeoTIFF, HDF5 and .npy.

The suffixes tell the formats. The byte order is found from the file, trace headers pass between
SEG-Y and SU, and absent or dead traces become NaN in the formats that have no headers. The grids of
ESRI and Surfer are read too, and a map keeps its projection. A table of x, y and value that lists
the nodes of a grid becomes a map in netCDF and GeoTIFF.

Example:
    helicoid convert survey.sgy -o survey.h5
"""

import sys
from pathlib import Path
from typing import Annotated

from helicoid.io.formats import Format, format_of, open_volume, output_format, write_volume
from helicoid.io.tables.nodes import read_nodes
from helicoid.io.volumes import Volume

FormatFlag = Annotated[Format | None, "the input's format, if its suffix does not tell"]
LineBytes = Annotated[
    tuple[int, int] | None,
    "where trace headers keep inline and crossline numbers, if not at 189 193; 0 0 for nowhere",
]
ExtraHeaders = Annotated[bool, "keep revision 2's extra trace headers, which segyio cannot open"]


def run(
    file: Annotated[Path, "the file to read"],
    *,
    output: Annotated[Path, "the file to write"],
    format: FormatFlag = None,
    line_bytes: LineBytes = None,
    extra_headers: ExtraHeaders = False,
) -> None:
    wanted = output_format(output)
    volume = open_volume(file, format, line_bytes)
    points = (format or format_of(file)) == "text" and volume.shape[1:] == (3,)
    if points and wanted in ("nc", "raster"):
        try:
            volume = Volume.of(read_nodes(file))
        except ValueError:
            if wanted == "raster":  # netCDF can hold the rows as they are
                raise
    notes = write_volume(output, volume, volume.blocks(), extra_headers=extra_headers)
    for note in notes:
        print(note, file=sys.stderr)
