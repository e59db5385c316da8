"""Gridding a file on disk: open it, find the geometry, choose, grid, and write."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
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
from helicoid.methods.gridding.maps import Gridded, grid
from helicoid.methods.gridding.report import report

SUFFIXES = (".nc", ".grd", ".h5", ".hdf5", ".tif", ".tiff", ".npy", ".csv")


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
    **options: Any,
) -> GriddedFile:
    """Make a map from a table of readings, as ``helicoid grid`` does.

    Parameters
    ----------
    path : str or path
        A table of x, y and value, as text, ``.h5`` or ``.npy``.
    output : str or path
        The map to write: ``.nc``, ``.tif``, ``.h5``, ``.npy`` or ``.csv``.
    columns : sequence of str or int, optional
        Those of x, y and value, by name or by number from 0.
    coordinates : str, optional
        "geographic" for longitude and latitude, or "plane". By default the header tells.
    crs : str, optional
        The coordinate system of the points, such as "EPSG:32633", with which to label the map.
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
    path, output = Path(path), Path(output)
    beside = output.with_name(f"{output.stem}-realizations{output.suffix}")
    maps = [output, beside] if options.get("realizations") else [output]
    _check_outputs(path, maps, Path(residuals) if residuals else None, crs)
    place = system(crs) if crs is not None else None
    table = read_points(path, 3, columns, separator, decimal, encoding, nodata=nodata)
    geographic = _is_geographic(table.names, coordinates, place)
    result = grid(*table.values.T, geographic=geographic, **options)
    for name, field in zip(maps, (result.map, result.realizations), strict=False):
        assert field is not None
        field.label, field.unit = name_and_unit(table.names[2])
        if place:
            field.axes = (*field.axes[:-2], *labelled(field.axes[-2], field.axes[-1], place))
        (write_nodes if name.suffix.lower() == ".csv" else write)(name, field)
    if residuals:
        _write_residuals(residuals, table.values, result)
    notes = list(report(table, result, options.get("bounds")))
    if result.realizations:
        notes.append(f"Realizations: {beside}")
    return GriddedFile(result, table.values, tuple(notes))


def _check_outputs(points: Path, maps: list[Path], residuals: Path | None, crs: str | None) -> None:
    suffix = maps[0].suffix.lower()
    if suffix not in SUFFIXES:
        raise ValueError(
            f"cannot write {maps[0]}: the name must end in .nc, .tif, .h5, .npy or .csv"
        )
    if crs and suffix in (".npy", ".csv"):
        raise ValueError(f"{maps[0]} cannot hold a --crs; write .nc, .tif or .h5")
    if suffix in (".tif", ".tiff"):
        require_gdal("writing GeoTIFF")
    if residuals and residuals.suffix.lower() not in ("", ".csv", ".txt"):
        raise ValueError(f"cannot write {residuals}: the residuals are a table, so name it .csv")
    if residuals and residuals.resolve() in [each.resolve() for each in maps]:
        raise ValueError(f"{residuals} is the map; choose another name for the residuals")
    for output in [*maps, residuals] if residuals else maps:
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
