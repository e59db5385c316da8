"""Gridding a file on disk: open it, find the geometry, choose, grid, and write."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from helicoid.arrays import Array
from helicoid.io.formats import PathLike, write
from helicoid.io.tables.columns import name_and_unit, names_degrees
from helicoid.io.tables.nodes import write_nodes
from helicoid.io.tables.points import read_points
from helicoid.methods.gridding.maps import Gridded, grid
from helicoid.methods.gridding.report import report

SUFFIXES = (".nc", ".grd", ".h5", ".hdf5", ".npy", ".csv")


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
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    **options: Any,
) -> GriddedFile:
    """Do what `helicoid grid` does. The named arguments are its flags; `options` go to `grid`."""
    path, output = Path(path), Path(output)
    beside = output.with_name(f"{output.stem}-realizations{output.suffix}")
    _check_outputs(path, [output, beside] if options.get("realizations") else [output])
    chosen = [str(column) for column in columns] if columns else None
    table = read_points(path, 3, chosen, separator, decimal, encoding)
    geographic = coordinates == "geographic" if coordinates else names_degrees(table.names)
    result = grid(*table.values.T, geographic=geographic, **options)
    for name, field in ((output, result.map), (beside, result.realizations)):
        if field is not None:
            field.label, field.unit = name_and_unit(table.names[2])
            (write_nodes if name.suffix.lower() == ".csv" else write)(name, field)
    notes = list(report(table, result))
    if result.realizations:
        notes.append(f"Realizations: {beside}")
    return GriddedFile(result, table.values, tuple(notes))


def _check_outputs(points: Path, outputs: list[Path]) -> None:
    for output in outputs:
        if output.suffix.lower() not in SUFFIXES:
            raise ValueError(f"cannot write {output}: the name must end in .nc, .h5, .npy or .csv")
        if not output.parent.is_dir():
            raise ValueError(f"cannot write {output}: there is no folder {output.parent}")
        if output.exists() and output.samefile(points):
            raise ValueError(f"{output} is an input; choose another name for the output")
