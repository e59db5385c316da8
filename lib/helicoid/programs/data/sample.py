"""Read a map at the x, y rows of a table.

It writes a header and then x, y, value in the same order. The value is interpolated between the
four nodes around, or as --kind says, and is nan outside the map or where it is blank.

Example:
    helicoid sample lake.nc --at stations.csv -o values.csv
"""

import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field
from helicoid.io.formats import format_of, read
from helicoid.io.grids.projections import is_rotated, require_gdal, system, unit_size
from helicoid.io.tables.columns import names_degrees
from helicoid.io.tables.nodes import column_names, read_nodes
from helicoid.io.tables.points import read_points
from helicoid.io.tables.reading import Table
from helicoid.io.tables.writing import table_text, text_cell, write_table
from helicoid.methods.gridding.finished import sample
from helicoid.programs.data import _tables
from helicoid.programs.machinery.points import InterpolationKind, InterpolationPoints


def run(
    grid: Annotated[Path, "the map: .nc, .tif, .asc, .grd, .h5, .csv, or .npy with --region"],
    *,
    at: Annotated[Path, "a table of x and y, or any file of points that `grid` reads"],
    output: Annotated[Path | None, "a CSV file; standard output by default"] = None,
    columns: Annotated[tuple[str, str] | None, "x and y, by name or from 0"] = None,
    region: Annotated[
        tuple[float, float, float, float] | None, "XMIN XMAX YMIN YMAX of the map's outer nodes"
    ] = None,
    key: Annotated[str | None, "the variable of a netCDF file that has several"] = None,
    layer: Annotated[
        str | None, "of the points, if their file has several layers or sheets"
    ] = None,
    keep_columns: Annotated[bool, "write all the table's columns, and then the value"] = False,
    kind: InterpolationKind = "linear",
    points: InterpolationPoints = None,
    separator: _tables.Separator = None,
    decimal: _tables.Decimal = None,
    encoding: _tables.Encoding = None,
) -> None:
    if output and output.suffix.lower() not in ("", ".csv", ".txt"):
        raise ValueError(f"cannot write {output}: the result is a table, so name it .csv")
    map = read_nodes(grid) if format_of(grid) == "text" else read(grid, key=key)
    if region:
        map = _placed(map, region)
    elif format_of(grid) == "npy":
        raise ValueError(f"{grid} keeps no coordinates; give the --region that `grid` printed")
    table = read_points(
        at, 2, columns, separator, decimal, encoding, keep_text=keep_columns, layer=layer
    )
    x, y = table.values.T
    values = sample(map, *_on_map(table, map), kind=kind, points=points).astype(
        np.result_type(map.values, np.float32)
    )
    names, added = ["x", "y"], column_names(map)[2:]
    kept = [x, y]
    if table.text:
        names = [name or f"column_{number}" for number, name in enumerate(table.text[0])]
        kept = list(np.array([[text_cell(c) for c in row] for row in table.text[1:]], object).T)
        while {name.lower() for name in names} & set(added):
            added = [f"map_{name}" for name in added]
    names, blocks = names + added, [[*kept, *values.reshape(len(x), -1).T]]
    if output:
        write_table(output, names, blocks)
    else:
        sys.stdout.writelines(table_text(names, blocks))
    if missed := int(np.isnan(values).reshape(len(x), -1).any(axis=1).sum()):
        print(f"{missed:,} of {len(x):,} points are off the map or blank", file=sys.stderr)


def _on_map(table: Table, map: Field) -> tuple[Array, Array]:
    """The points in the map's own system, if theirs is known to be another."""
    (x, y), source = table.values.T, table.crs
    true = names_degrees(table.names) and not re.search("(?i)grid|rot", table.names[0])
    flat = map.axes[-1].label != "Longitude" or is_rotated(map.crs)
    if not source and true and flat and not (np.abs(y) > 90).any():
        source = "EPSG:4326"
    if not (source and map.crs) or source == map.crs:
        return x, y
    kind = "a rotated pole" if is_rotated(map.crs) else "another coordinate system"
    require_gdal(f"placing the points on a map with {kind}", "pyproj")
    from pyproj import Transformer

    target = system(map.crs, unit := map.axes[-1].unit)
    change = Transformer.from_crs(system(source).to_wkt(), target.to_wkt(), always_xy=True)
    moved = np.array(change.transform(x, y)) / unit_size(unit, target)
    x, y = np.where(np.isinf(moved), np.nan, moved)
    return x, y


def _placed(map: Field, region: tuple[float, float, float, float]) -> Field:
    if len(map.shape) < 2 or min(map.shape[-2:]) < 2:
        raise ValueError(f"a map has two or more nodes along y and x, not shape {map.shape}")
    axes: list[Axis] = [
        replace(axis, origin=low, step=(high - low) / (size - 1))
        for axis, size, (low, high) in zip(
            map.axes[-2:], map.shape[-2:], (region[2:], region[:2]), strict=True
        )
    ]
    return Field(map.values, [*map.axes[:-2], *axes])
