"""Gridding a file on disk: open it, find the geometry, choose, grid, and write."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np

from helicoid.arrays import Array
from helicoid.io.formats import PathLike, write
from helicoid.io.grids.projections import labelled, require_gdal, system
from helicoid.io.tables.columns import name_and_unit, names_degrees
from helicoid.io.tables.nodes import write_nodes
from helicoid.io.tables.points import read_points
from helicoid.io.tables.writing import write_table
from helicoid.methods.gridding.finished import sample
from helicoid.methods.gridding.maps import Gridded, make_map
from helicoid.methods.gridding.options import MapOptions, Picked
from helicoid.methods.gridding.report import report

SUFFIXES = (".nc", ".grd", ".h5", ".hdf5", ".tif", ".tiff", ".npy", ".csv")


@dataclass(frozen=True)
class FileOptions(Picked):
    """How the points are read and what else is written, as `grid_file` describes."""

    columns: Sequence[str | int] | None = None
    errors: str | int | None = None
    layer: str | None = None
    coordinates: Literal["plane", "geographic"] | None = None
    crs: str | None = None
    nodata: Sequence[float] | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    residuals: PathLike | None = None
    uncertainty: PathLike | None = None


@dataclass(frozen=True)
class GriddedFile:
    """What `grid_file` did."""

    gridded: Gridded
    readings: Array
    """The rows of x, y and value that were read."""
    notes: tuple[str, ...]
    """The lines that `helicoid grid` prints."""


def grid_file(
    path: PathLike,
    output: PathLike,
    *,
    columns: Sequence[str | int] | None = None,
    coordinates: Literal["plane", "geographic"] | None = None,
    crs: str | None = None,
    nodata: Sequence[float] = (),
    residuals: PathLike | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    errors: str | int | None = None,
    layer: str | None = None,
    uncertainty: PathLike | None = None,
    **options: Any,
) -> GriddedFile:
    """Make a map from a table of readings, as ``helicoid grid`` does.

    Parameters
    ----------
    path : str or path
        A table of x, y and value, as text, ``.h5`` or ``.npy``. With extras, also a workbook,
        Parquet, GeoPackage, shapefile, GeoJSON or LAS.
    output : str or path
        The map to write: ``.nc``, ``.tif``, ``.h5``, ``.npy`` or ``.csv``.
    columns : sequence of str or int, optional
        Those of x, y and value, by name or by number from 0.
    coordinates : str, optional
        "geographic" for longitude and latitude, or "plane". By default the header tells.
    crs : str, optional
        The coordinate system of the points, such as "EPSG:32633", with which to label the map.
        By default it is that of the file, if it has one.
    nodata : sequence of float, optional
        Values that mean no data, besides the usual ones.
    residuals : str or path, optional
        A CSV file in which to list each reading with its fit.
    separator : str, optional
        What stands between the columns of a text table. By default it is detected.
    decimal : str, optional
        The decimal mark, "." or ",". By default it is detected.
    encoding : str, optional
        The encoding of the text. By default it is detected.
    errors : str or int, optional
        The column of each reading's standard deviation.
    layer : str, optional
        The layer or the sheet to read, or the class of LAS points.
    uncertainty : str or path, optional
        A map to write, of the standard deviation of a new reading about the first.
    **options
        Passed to `grid`.

    Returns
    -------
    GriddedFile
        `gridded` is the result of `grid`, `readings` the rows that were read, and `notes` the lines
        that the command prints.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import grid_file
    >>> x, y = np.random.default_rng(0).uniform(0, 4, (2, 60))
    >>> np.savetxt("depths.txt", np.column_stack([x, y, x + y]))
    >>> done = grid_file("depths.txt", "map.npy", spacing=1.0, tension=0.2, epsilon=0.1)
    >>> np.load("map.npy").shape
    (5, 5)
    """
    files = FileOptions.among(locals())
    return map_file(Path(path), Path(output), files, MapOptions(**options))


def map_file(path: Path, output: Path, files: FileOptions, options: MapOptions) -> GriddedFile:
    """The work of `grid_file`."""
    maps = {"map": output}
    if options.realizations:
        maps["realizations"] = output.with_name(f"{output.stem}-realizations{output.suffix}")
    if files.uncertainty:
        maps["uncertainty"] = Path(files.uncertainty)
    _check_outputs(path, maps, Path(files.residuals) if files.residuals else None, files.crs)
    place = system(files.crs) if files.crs is not None else None
    spelling = files.separator, files.decimal, files.encoding
    table = read_points(
        path,
        3,
        files.columns,
        *spelling,
        nodata=files.nodata or (),
        layer=files.layer,
        errors=files.errors,
    )
    if table.crs and not place:
        place = system(table.crs)  # GeoJSON claims degrees even for points that are not in them
        place = None if place.is_geographic and files.coordinates == "plane" else place
    geographic = _is_geographic(table.names, files.coordinates, place)
    options = replace(options, geographic=geographic, uncertainty=bool(files.uncertainty))
    (x, y, values), errors = table.values.T[:3], table.values.T[3:]
    table = replace(table, values=table.values[:, :3])
    result = make_map(x, y, values, errors[0] if len(errors) else None, options)
    notes, (label, unit) = list(report(table, result, options)), name_and_unit(table.names[2])
    for kind, name in maps.items():
        field = getattr(result, kind)
        field.label = (
            f"Standard deviation of {label or 'value'}" if kind == "uncertainty" else label
        )
        field.unit = unit
        if place:
            field.axes = (*field.axes[:-2], *labelled(field.axes[-2], field.axes[-1], place))
        (write_nodes if name.suffix.lower() == ".csv" else write)(name, field)
        notes += [f"{kind.title()}: {name}"] if kind != "map" else []
    if files.residuals:
        _write_residuals(files.residuals, table.values, result)
    return GriddedFile(result, table.values, tuple(notes))


def _check_outputs(
    points: Path, maps: dict[str, Path], residuals: Path | None, crs: str | None
) -> None:
    for name in maps.values():
        if (suffix := name.suffix.lower()) not in SUFFIXES:
            raise ValueError(
                f"cannot write {name}: the name must end in .nc, .tif, .h5, .npy or .csv"
            )
        if crs and suffix in (".npy", ".csv"):
            raise ValueError(f"{name} cannot hold a --crs; write .nc, .tif or .h5")
        if suffix in (".tif", ".tiff"):
            require_gdal("writing GeoTIFF")
    if residuals and residuals.suffix.lower() not in ("", ".csv", ".txt"):
        raise ValueError(f"cannot write {residuals}: the residuals are a table, so name it .csv")
    taken: dict[Path, str] = {}
    for kind, output in (maps | {"residuals": residuals} if residuals else maps).items():
        if (first := taken.setdefault(output.resolve(), kind)) != kind:
            raise ValueError(f"{output} is the {first}; choose another name for the {kind}")
        if not output.parent.is_dir():
            raise ValueError(f"cannot write {output}: there is no folder {output.parent}")
        if output.exists() and output.samefile(points):
            raise ValueError(f"{output} is an input; choose another name for the output")


def _is_geographic(names: Sequence[str], coordinates: str | None, place: Any) -> bool:
    """By the flag, or else by the coordinate system, or else by the header."""
    if coordinates not in (None, "plane", "geographic"):
        raise ValueError(f"the coordinates are plane or geographic, not {coordinates}")
    degrees = coordinates == "geographic" if coordinates else names_degrees(names)
    if place and degrees and not place.is_geographic:
        raise ValueError(
            "the points are in longitude and latitude, but the --crs is projected, and it only "
            "labels a map; give theirs, such as EPSG:4326, or else --coordinates plane"
        )
    return bool(place.is_geographic) if place and not coordinates else degrees


def _write_residuals(path: PathLike, readings: Array, result: Gridded) -> None:
    """A row for each of the table's, with NaN where the map is not."""
    x, y, values = readings.T
    fitted = sample(result.map, x, y)
    columns = {"x": x, "y": y, "value": values, "fitted": fitted, "residual": values - fitted}
    if result.drift is not None:
        columns |= {"residual": values - fitted - result.drift, "drift": result.drift}
    columns["set_aside"] = result.set_aside.astype(np.int8)
    write_table(path, list(columns), [list(columns.values())])
