"""GeoTIFF, and the grids of ESRI and Surfer, through rasterio. A node is the centre of a pixel."""

import io
import math
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field
from helicoid.io.grids.projections import gdal, is_rotated, labelled, system, unit_size
from helicoid.memory import available_memory

# GDAL's drivers by how a file starts. No other is tried, since some follow links to other files.
DRIVERS = {
    (b"ii*\0", b"mm\0*", b"ii+\0", b"mm\0+"): "GTiff",
    (b"ncols", b"nrows", b"xll"): "AAIGrid",
    (b"dsaa",): "GSAG",
    (b"dsbb",): "GSBG",
    (b"dsrb",): "GS7BG",
}
WORLD_FILES = (".tfw", ".TFW", ".tifw", ".tiffw", ".wld", ".tab")
PLACING_TAGS = {33550, 33922, 34264, 34735}  # pixel scale, tie points, matrix, and geographic keys


def driver_of(path: Path) -> str | None:
    """GDAL's name for the format of a file, if it is one of these."""
    with path.open("rb") as file:
        start = file.read(64).lstrip().lower()
    return next((name for starts, name in DRIVERS.items() if start.startswith(starts)), None)


def is_map(path: Path) -> bool:
    """Whether a file is one of these grids. A TIFF with no place on the Earth is a picture."""
    if (driver := driver_of(path)) != "GTiff":
        return driver is not None
    if any(path.with_suffix(end).exists() for end in WORLD_FILES):
        return True
    if (notes := Path(f"{path}.aux.xml")).is_file() and b"<GeoTransform" in notes.read_bytes():
        return True
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path) as picture:
            return bool(PLACING_TAGS & set(getattr(picture, "tag_v2", ())))
    except (OSError, ValueError, Image.DecompressionBombError):
        return True  # GDAL reads kinds of TIFF that Pillow cannot


def read_raster(path: Path) -> Field:
    """A map [y, x] with y rising, or a stack of them if there are several bands."""
    if (driver := driver_of(path)) is None:
        raise ValueError(f"{path} is not a GeoTIFF, nor a grid of ESRI's or Surfer's")
    options = {"DATATYPE": "Float64"} if driver == "AAIGrid" else {}
    with gdal(f"reading {path}") as rasterio:
        try:
            with rasterio.open(_source(path, driver), driver=driver, **options) as file:
                y, x = _axes(file, path)
                values = _values(file, path)
                label, unit = file.descriptions[0] or "", file.units[0] or ""
        except rasterio.errors.RasterioError as error:
            raise ValueError(f"{path} is damaged or cut short") from error
    if y.step < 0:
        y, values = _reversed(y, values.shape[1]), np.ascontiguousarray(values[:, ::-1])
    if len(values) == 1:
        return Field(values[0], [y, x], label, unit)
    return Field(values, [Axis(1, 1, "Band"), y, x], label, unit)


def write_geotiff(path: Path, field: Field) -> None:
    """Write a map north up, or a stack of maps as bands. Degrees with no system are WGS 84."""
    if len(field.shape) not in (2, 3) or np.iscomplexobj(field.values):
        raise ValueError(f"a GeoTIFF holds a real map or a stack of maps, not shape {field.shape}")
    (y, x), values = field.axes[-2:], field.values.reshape(-1, *field.shape[-2:])
    kind = {"b1": "u1", "f2": "f4"}.get(values.dtype.str[1:], values.dtype.str[1:])
    if y.step > 0:
        y, values = _reversed(y, values.shape[1]), values[:, ::-1]
    if x.step < 0:
        x, values = _reversed(x, values.shape[2]), values[:, :, ::-1]
    crs = field.crs or ("EPSG:4326" if (y.label, x.label) == ("Latitude", "Longitude") else "")
    if is_rotated(crs):
        raise ValueError("a GeoTIFF cannot hold a rotated pole; write .nc, or use gdalwarp")
    with gdal("writing GeoTIFF") as rasterio, rasterio.MemoryFile() as memory:
        west, north = x.origin - x.step / 2, y.origin - y.step / 2
        place = system(crs, x.unit) if crs else None
        size = unit_size(x.unit, place) if place else 1.0
        with memory.open(
            driver="GTiff",
            **dict(zip(("count", "height", "width"), values.shape, strict=True)),
            dtype=np.dtype(kind).name,
            crs=place,
            transform=rasterio.Affine(*(size * n for n in (x.step, 0, west, 0, y.step, north))),
            nodata=np.nan if kind[0] == "f" else None,
            photometric="minisblack",
        ) as file:
            file.write(values.astype(kind))
            file.descriptions, file.units = [field.label] * len(values), [field.unit] * len(values)
        path.write_bytes(memory.getbuffer())  # GDAL itself would not report a full disk


def _source(path: Path, driver: str) -> Path | io.BytesIO:
    """GDAL writes NAN in Surfer's text grids, but reads only Surfer's own blank there."""
    if driver == "GSAG" and b"nan" in path.read_bytes().lower():
        return io.BytesIO(re.sub(rb"(?i)-?nan", b"1.70141E+38", path.read_bytes()))
    return path.resolve()


def _reversed(axis: Axis, size: int) -> Axis:
    return Axis(axis.moved(size - 1).origin, -axis.step, axis.label, axis.unit, axis.crs)


def _axes(file: Any, path: Path) -> tuple[Axis, Axis]:
    place = file.transform
    if place.b or place.d or file.gcps[0]:
        raise ValueError(f"{path} is rotated, or placed by control points; gdalwarp can mend that")
    y, x = Axis(place.f + place.e / 2, place.e, "y"), Axis(place.c + place.a / 2, place.a, "x")
    return labelled(y, x, file.crs) if file.crs else (y, x)


def _values(file: Any, path: Path) -> Array:
    if 16 * file.count * math.prod(file.shape) > available_memory():
        raise ValueError(f"{path} has {file.width:,} x {file.height:,} nodes, too many for memory")
    values = file.read(masked=True)
    if set(file.scales) != {1} or any(file.offsets):
        scales, offsets = (np.reshape(each, (-1, 1, 1)) for each in (file.scales, file.offsets))
        values = values * scales + offsets
    return Field(values).values
