"""Reading and writing the files of other software. Slow imports wait until they are needed."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from helicoid.atomic import replacing
from helicoid.io.field import Field
from helicoid.io.hdf5 import open_hdf5, write_hdf5
from helicoid.io.npy import open_npy, read_npz, write_npy
from helicoid.io.raw import open_raw, read_gzipped, sample_type
from helicoid.io.sep import open_sep, write_sep
from helicoid.io.traces.overrides import AS_WRITTEN, Overrides
from helicoid.io.volumes import Blocks, Volume

Format = Literal[
    "h5", "npy", "nc", "segy", "su", "sep", "r", "raw", "npz", "picture", "text", "raster"
]
SUFFIXES: dict[Format, str] = {
    "h5": ".h5 .hdf5",
    "npy": ".npy",
    "nc": ".nc .grd .nc4 .nc3 .cdf",
    "segy": ".sgy .segy",
    "su": ".su",
    "sep": ".rsf .h .hh",
    "r": ".rda .rdata",
    "raw": ".bin .raw .gz",
    "npz": ".npz",
    "raster": ".tif .tiff .asc",
    "picture": ".jpg .jpeg .png",
    "text": ".csv .tsv .txt .xyz .dat",
}
WRITTEN: tuple[Format, ...] = ("h5", "npy", "nc", "segy", "su", "sep")
TIFF = (".tif", ".tiff")
PathLike = str | os.PathLike[str]


def read(
    path: PathLike,
    format: Format | None = None,
    *,
    shape: Sequence[int] | None = None,
    dtype: str | None = None,
    key: str | None = None,
    columns: Sequence[int] | None = None,
    line_bytes: tuple[int, int] | None = None,
) -> Field:
    """Read a file in any known format.

    Parameters
    ----------
    path : str or path
        The name of the file.
    format : str, optional
        One of "segy", "su", "sep", "nc", "raster", "h5", "npy", "npz", "r", "picture", "text" and
        "raw". By default the suffix tells it.
    shape : sequence of int, optional
        The shape of a raw file.
    dtype : str, optional
        The type of the samples in a raw file, little-endian float32 by default. It also overrules a
        SEP header.
    key : str, optional
        The object to take from an R, netCDF or ``.npz`` file.
    columns : sequence of int, optional
        The columns to take from a table, counting from 0.
    line_bytes : (int, int), optional
        Where SEG-Y or SU trace headers keep the inline and crossline numbers, if not at 189 and
        193.

    Returns
    -------
    Field
        The values and their axes.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.io import read
    >>> np.savetxt("points.txt", [[0, 0, 5], [1, 0, 7]])
    >>> read("points.txt", columns=[0, 2]).values.tolist()
    [[0.0, 5.0], [1.0, 7.0]]
    """
    path, samples = Path(path), sample_type(dtype) if dtype else None
    path.stat()  # so that a missing file is reported as that, whatever its name
    match format := format or ("raw" if shape and path.suffix == ".gz" else format_of(path)):
        case "sep":
            return open_sep(path, samples).field()
        case "nc":
            from helicoid.io.grids.netcdf import read_netcdf

            return read_netcdf(path, key)
        case "raster":
            from helicoid.io.grids.rasters import read_raster

            return read_raster(path)
        case "r":
            from helicoid.io.r_data import read_r

            return read_r(path, key)
        case "raw" if shape is None:
            raise ValueError(f"{path} has no header; give its --shape")
        case "raw" if shape and path.suffix == ".gz":
            return read_gzipped(path, shape, samples or np.dtype("<f4"))
        case "raw" if shape:
            return open_raw(path, shape, samples or np.dtype("<f4")).field()
        case "npz":
            return read_npz(path, key)
        case "picture":
            from PIL import Image

            with Image.open(path) as picture:
                return Field(np.asarray(picture.convert("F")))
        case "text":
            from helicoid.io.tables.reading import read_table

            return Field(read_table(path, columns).values)
        case "h5" | "npy" | "segy" | "su":
            return open_volume(path, format, Overrides(line_bytes)).field()
    raise ValueError(f"there is no format {format!r}; there are {', '.join(SUFFIXES)}")


def write(path: PathLike, field: Field) -> None:
    """Write SEG-Y, SU, RSF, SEP, netCDF, GeoTIFF, HDF5 or `.npy`, as the suffix says.

    Parameters
    ----------
    path : str or path
        The name of the file.
    field : Field
        The array and its axes.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.io import Axis, Field, read, write
    >>> write("trace.rsf", Field(np.zeros(3, np.float32), [Axis(0.0, 0.004)]))
    >>> read("trace.rsf").axes[0].step
    0.004
    """
    volume = Volume.of(field)
    write_volume(path, volume, volume.blocks())


def open_volume(
    path: PathLike, format: Format | None = None, told: Overrides = AS_WRITTEN
) -> Volume:
    """Open a file to read it in windows. Formats that do not allow that are read whole."""
    path = Path(path)
    path.stat()
    format = format or format_of(path)
    if format not in ("segy", "su"):
        told.refuse(path)
    match format:
        case "h5":
            return open_hdf5(path)
        case "npy":
            return open_npy(path)
        case "sep":
            return open_sep(path)
        case "segy" | "su":
            from helicoid.io.traces.segy import open_traces

            return open_traces(path, su=format == "su", told=told)
    return Volume.of(read(path, format))


def write_volume(
    path: PathLike,
    volume: Volume,
    blocks: Blocks,
    *,
    complete: bool = False,
    extra_headers: bool = False,
) -> list[str]:
    """Write blocks on the axes, and with the headers, of a volume. The file appears when whole.

    With `complete`, a trace file also gets the traces that were absent inside its outline. With
    `extra_headers`, SEG-Y keeps those of revision 2. Returns sentences on what was changed.
    """
    format, notes = output_format(path), []
    with replacing(path) as partial:
        if format == "h5":
            write_hdf5(partial, volume, blocks)
        elif format == "npy":
            write_npy(partial, volume, blocks)
        elif format == "sep":
            write_sep(partial, volume, blocks, rsf=partial.suffix.lower() == ".rsf")
        elif format in ("nc", "raster"):
            _write_whole(partial, format, volume, blocks)
        else:
            from helicoid.io.traces.segy_writing import write_traces

            notes = write_traces(
                partial, volume, blocks, su=format == "su", complete=complete, extra=extra_headers
            )
    return notes


def _write_whole(path: Path, format: Format, volume: Volume, blocks: Blocks) -> None:
    values = np.empty(volume.shape, volume.dtype)
    for window, block in blocks:
        values[window] = block
    field = Field(values, volume.axes, volume.label, volume.unit)
    if format == "nc":
        from helicoid.io.grids.netcdf import write_netcdf

        write_netcdf(path, field)
    else:
        from helicoid.io.grids.rasters import write_geotiff

        write_geotiff(path, field)


def format_of(path: PathLike) -> Format:
    """The format that a file's suffix stands for, or where it stands for two, the file's start."""
    named, suffix = _named_format(path), Path(path).suffix.lower()
    if suffix == ".gz" and Path(Path(path).stem).suffix.lower() in SUFFIXES["text"].split():
        return "text"
    if suffix in (*TIFF, ".grd", ".asc") and Path(path).is_file():
        from helicoid.io.grids.rasters import is_map

        others: dict[str, Format] = {".grd": "nc", ".asc": "text"}
        return "raster" if is_map(Path(path)) else others.get(suffix, "picture")
    return named


def _named_format(path: PathLike) -> Format:
    for name, suffixes in SUFFIXES.items():
        if Path(path).suffix.lower() in suffixes.split():
            return name
    raise ValueError(f"cannot tell the format of {path} from its name; give --format")


def output_format(path: PathLike) -> Format:
    """The format of a file to be written, checked before any long work."""
    suffixes = " ".join(SUFFIXES[name] for name in WRITTEN).split() + list(TIFF)
    if Path(path).suffix.lower() not in suffixes:
        raise ValueError(f"cannot write {path}: the name must end in {', '.join(suffixes)}")
    if not Path(path).parent.is_dir():
        raise ValueError(f"cannot write {path}: there is no folder {Path(path).parent}")
    if Path(path).suffix.lower() in TIFF:
        from helicoid.io.grids.projections import require_gdal

        require_gdal("writing GeoTIFF")
    return _named_format(path)
