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
from helicoid.io.traces.overrides import Overrides, SampleFormat
from helicoid.io.traces.pipes import from_pipe, to_pipe
from helicoid.io.volumes import Volume

FormatFlag = Annotated[Format | None, "the input's format, if its suffix does not tell"]
LineBytes = Annotated[
    tuple[int, int] | None,
    "where trace headers keep inline and crossline numbers, if not at 189 193; 0 0 for nowhere",
]
SampleFormatFlag = Annotated[SampleFormat | None, "SEG-Y's samples, whatever its header says"]
SampleCount = Annotated[int | None, "the samples in a trace, whatever the headers say"]
TraceCodes = Annotated[list[int] | None, "the codes at byte 29 that stand for seismic data"]
ExtraHeaders = Annotated[bool, "keep revision 2's extra trace headers, which segyio cannot open"]


def run(
    file: Annotated[Path, "the file to read, or - for SU on standard input"],
    *,
    output: Annotated[Path, "the file to write, or - for SU on standard output"],
    format: FormatFlag = None,
    line_bytes: LineBytes = None,
    extra_headers: ExtraHeaders = False,
    sample_format: SampleFormatFlag = None,
    sample_count: SampleCount = None,
    trace_codes: TraceCodes = None,
) -> None:
    told = Overrides(line_bytes, sample_format, sample_count, trace_codes)
    with to_pipe(output) as target, from_pipe(file) as source:
        wanted = output_format(target)
        volume = open_volume(source, format, told)
        points = (format or format_of(source)) == "text" and volume.shape[1:] == (3,)
        if points and wanted in ("nc", "raster"):
            try:
                volume = Volume.of(read_nodes(source))
            except ValueError:
                if wanted == "raster":  # netCDF can hold the rows as they are
                    raise
        notes = write_volume(target, volume, volume.blocks(), extra_headers=extra_headers)
    for note in (*volume.notes, *notes):
        print(note, file=sys.stderr)
