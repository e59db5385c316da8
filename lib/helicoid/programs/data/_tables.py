"""Tables of points, and maps as tables, for the commands that take a user's own files."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Literal

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field
from helicoid.io.native import load
from helicoid.io.tables.columns import names_degrees, point_columns
from helicoid.io.tables.reading import Table, read_table, write_table

Separator = Annotated[str | None, "between cells: a character, tab or space; found by default"]
Decimal = Annotated[Literal[".", ","] | None, "the decimal mark; found by default"]
Encoding = Annotated[str | None, "of the table, such as cp1251; found by default"]


def read_points(
    path: Path,
    count: int,
    columns: Sequence[str] | None,
    separator: str | None,
    decimal: str | None,
    encoding: str | None,
) -> Table:
    """x, y and for a count of 3 the value, from text or from an array with a row for each point."""
    if path.suffix.lower() not in (".h5", ".hdf5", ".npy"):
        chosen = columns or point_columns(count)
        return read_table(path, chosen, separator=separator, decimal=decimal, encoding=encoding)
    field = load(path)
    width = field.shape[1] if len(field.shape) == 2 and np.isrealobj(field.values) else 0
    if not (
        all(c.isdecimal() and int(c) < width for c in columns) if columns else count <= width <= 3
    ):
        raise ValueError(
            f"{path} has shape {field.shape}, not rows of x, y, value; choose --columns by number"
        )
    picked = field.values[:, [int(c) for c in columns or range(count)]].astype(np.float64)
    label = f"{field.label} ({field.unit})" if field.label and field.unit else field.label
    return Table(picked, ("", "", label)[:count])


def column_names(map: Field) -> list[str]:
    """The header of a table of a map's values, or of those of a stack of maps."""
    axes = ["longitude", "latitude"] if map.axes[-1].label == "Longitude" else ["x", "y"]
    if len(map.shape) == 2:
        return [*axes, "value"]
    return axes + [f"value_{number + 1}" for number in range(map.shape[0])]


def write_nodes(path: Path, map: Field) -> None:
    """Write a row for each node, with x running fastest."""

    def blocks() -> Iterator[list[Array]]:
        # Fifteen digits drop the rounding that shows in 198 + 3 * 0.05.
        xs, ys = (np.array([f"{c:.15g}" for c in map.coordinates(axis)]) for axis in (-1, -2))
        for row, y in enumerate(ys):
            yield [xs, np.full(len(xs), y), *map.values[..., row, :].reshape(-1, len(xs))]

    write_table(path, column_names(map), blocks())


def read_nodes(path: Path) -> Field:
    """The map whose nodes a table lists, in any order."""
    table = read_table(path, point_columns(3))
    (xs, across), (ys, down) = (np.unique(c, return_inverse=True) for c in table.values.T[:2])
    even = all(len(c) > 1 and np.ptp(np.diff(c)) <= 0.01 * (c[1] - c[0]) for c in (xs, ys))
    if not even or len(xs) * len(ys) != len(table.values):
        raise ValueError(f"{path} does not list the nodes of a grid; make one with `helicoid grid`")
    values = np.full((len(ys), len(xs)), np.nan)
    values[down, across] = table.values[:, 2]
    labels = ("Latitude", "Longitude") if names_degrees(table.names) else ("y", "x")
    steps = (np.ptp(c) / (len(c) - 1) for c in (ys, xs))
    return Field(values, list(map(Axis, (ys[0], xs[0]), steps, labels)))
