"""Files of points that other libraries decode. Each library is an extra, imported when needed."""

import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from helicoid.arrays import Array

NOISE = (7, 18)  # the classes of LAS for low and high noise


@dataclass(frozen=True)
class Columns:
    """What a file holds, by name. A column may be of any type."""

    columns: dict[str, Array]
    crs: str = ""
    usual: tuple[str, ...] = ()
    """The columns of x, y and perhaps the value, if the format tells them."""


@contextmanager
def _library(path: Path, kind: str, module: str, extra: str) -> Iterator[Any]:
    package = module.partition(".")[0]
    if not find_spec(package):
        raise ValueError(f"is {kind}, which needs {package}: pip install 'helicoid[{extra}]'")
    path.open("rb").close()  # so that a missing file is reported as that
    try:
        with warnings.catch_warnings(action="ignore"):
            yield import_module(module)
    except (_Unusable, MemoryError):
        raise
    except Exception as error:  # each library has kinds of its own
        raise ValueError(f"cannot be read as {kind}: {str(error)[:200]}") from error


class _Unusable(ValueError):
    """The file is sound, but its points cannot be told."""


def _chosen(names: list[str], layer: str | None, what: str) -> str:
    if layer in names or (layer is None and len(names) == 1):
        return layer or names[0]
    raise _Unusable(
        f"has the {what} {', '.join(names)}; choose one with --layer" if names else f"has no {what}"
    )


def sheet_lines(path: Path, layer: str | None) -> list[str]:
    """A workbook's sheet as lines of text with tabs, since it has titles and notes as text does."""

    def cell(value: object) -> str:
        return " ".join(str(value).replace('"', "").split())

    with _library(path, "a workbook", "python_calamine", "tables") as calamine:
        with path.open("rb") as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
            if layer == name or layer not in book.sheet_names
        }
        # Sheets of notes or of charts have no row with two numbers.
        tables = [
            name
            for name, rows in sheets.items()
            if any(sum(isinstance(each, int | float) for each in row) > 1 for row in rows)
        ]
        rows = sheets[_chosen(tables or list(sheets), layer, "sheets")]
        first = min((n for row in rows for n, each in enumerate(row) if each != ""), default=0)
        return ["\t".join(map(cell, row[first:])) + "\n" for row in rows]


def _features(kind: str, path: Path, layer: str | None) -> Columns:
    with _library(path, kind, "pyogrio", "geo") as pyogrio:
        # GDAL tells a format by its content, and some formats lead to other files or to servers.
        with path.open("rb") as file:
            start = file.read(64).lstrip(b"\xef\xbb\xbf \t\r\n")
        if not start.startswith((b"SQLite", b"\0\0\x27\x0a", b"fgb", b"{")):
            raise ValueError("it does not start as one")
        source = f"{'GeoJSON:' * start.startswith(b'{')}{path.resolve()}"
        layers = [(name, shape) for name, shape in pyogrio.list_layers(source) if shape]
        points = [name for name, shape in layers if "Point" in shape or shape == "Unknown"]
        if layers and not points:
            raise _Unusable(f"holds shapes of the kind {layers[0][1]}, and no points")
        name = _chosen(points, layer, "layers of points")
        about, _, shapes, fields = pyogrio.raw.read(source, layer=name, datetime_as_string=True)
        return _placed(dict(zip(about["fields"], fields, strict=True)), shapes, about["crs"] or "")


def _placed(columns: dict[str, Array], shapes: Any, crs: str) -> Columns:
    """Put the x and y of points in well-known binary before their attributes, and any z after."""
    found = [_points(shape) for shape in shapes]
    rows = np.repeat(np.arange(len(found)), [len(each) for each in found])
    x, y, z = np.array([point for each in found for point in each]).reshape(-1, 3).T
    # An attribute that repeats a coordinate's name is seldom the value.
    others = {(f"{k}_field" if k in ("x", "y") else k): v[rows] for k, v in columns.items()}
    heights = {"point_z" if others else "z": z} if np.nan_to_num(z).any() else {}
    return Columns({"x": x, "y": y} | others | heights, crs, ("x", "y"))


def _points(shape: bytes | None, many: bool = True) -> list[tuple[float, ...]]:
    """The x, y and z of a Point, or of each in a MultiPoint."""
    if not shape:
        return [(np.nan,) * 3]
    order = "<" if shape[0] else ">"
    code = int(np.frombuffer(shape, f"{order}u4", 1, 1)[0])
    extent, kind = divmod(code & 0xFFFF, 1000)
    if kind == 4 and many:
        count = int(np.frombuffer(shape, f"{order}u4", 1, 5)[0])
        size = (len(shape) - 9) // max(count, 1)
        return [_points(shape[9 + n * size :][:size], False)[0] for n in range(count)]
    if kind != 1:
        raise _Unusable("holds lines or polygons; a map is made from points")
    has_z, start = extent in (1, 3) or code >> 31, 9 if code & 0x20000000 else 5
    return [(*np.frombuffer(shape, f"{order}f8", 3 if has_z else 2, start).tolist(), np.nan)[:3]]


def _parquet(path: Path, layer: str | None) -> Columns:
    with _library(path, "Parquet", "pyarrow.parquet", "tables") as parquet:
        with path.open("rb") as file:
            table = parquet.ParquetFile(file).read()
        columns = {
            name: table[name].to_numpy()
            for name in table.column_names
            if not name.startswith("__index_level_")
        }
        if not (about := json.loads((table.schema.metadata or {}).get(b"geo", "null"))):
            return Columns(columns)
        name = about["primary_column"]
        shapes, about = columns.pop(name), about["columns"][name]
        if about["encoding"] != "WKB":
            raise _Unusable(f"has its shapes as {about['encoding']}; save them as WKB")
        crs = about.get("crs", "EPSG:4326") or ""
        return _placed(columns, shapes, crs if isinstance(crs, str) else json.dumps(crs))


def _lidar(path: Path, layer: str | None) -> Columns:
    with _library(path, "lidar in the LAS format", "laspy", "lidar") as laspy:
        with laspy.open(path) as file:
            promised, cloud = file.header.point_count, file.read()
        if len(cloud.points) < promised:
            raise ValueError("it is cut short")
        classes = np.asarray(cloud.classification)
        kept = ~np.isin(classes, NOISE)
        if layer is not None:
            present = [str(number) for number in np.unique(classes)]
            kept = classes == int(_chosen(present, layer, "classes"))
        kept &= ~np.asarray(cloud.withheld, bool)
        names = ["x", "y", "z", *list(cloud.point_format.dimension_names)[3:]]
        crs = cloud.header.parse_crs()
        columns = {name: np.asarray(cloud[name])[kept] for name in names}
        return Columns(columns, crs.to_wkt() if crs else "", ("x", "y", "z"))


READERS: dict[str, Callable[[Path, str | None], Columns]] = {
    ".gpkg": partial(_features, "a GeoPackage"),
    ".shp": partial(_features, "a shapefile"),
    ".fgb": partial(_features, "FlatGeobuf"),
    ".geojson": partial(_features, "GeoJSON"),
    **dict.fromkeys((".parquet", ".geoparquet", ".pq"), _parquet),
    **dict.fromkeys((".las", ".laz"), _lidar),
}
# The suffix that a file would have, by how it starts.
STARTS = {b"SQLite format 3": ".gpkg", b"PAR1": ".parquet", b"LASF": ".las"}
STARTS |= dict.fromkeys((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), ".xlsx")  # or any workbook


def suffix_of(path: Path) -> str:
    """The suffix of a file's format, if that is one of these. Its start overrules its name."""
    suffix = path.suffix.lower()
    if not path.is_file():  # a pipe can be read only once
        return ""
    with path.open("rb") as file:
        start = file.read(4096)
    found = next((end for mark, end in STARTS.items() if start.startswith(mark)), "")
    if start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and b'"Feature' in start:
        found = ".geojson"
    if suffix == ".zip":
        return ""
    return found or (suffix if suffix in READERS else "")
