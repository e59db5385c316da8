"""Maps as tables, with a row for each node."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field
from helicoid.io.tables.columns import names_degrees
from helicoid.io.tables.points import read_points
from helicoid.io.tables.writing import write_table


def column_names(map: Field) -> list[str]:
    """The header of a table of a map's values, or of those of a stack of maps."""
    axes = ["longitude", "latitude"] if map.axes[-1].label == "Longitude" else ["x", "y"]
    if len(map.shape) == 2:
        return [*axes, "value"]
    return axes + [f"value_{number + 1}" for number in range(math.prod(map.shape[:-2]))]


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
    table = read_points(path, 3)
    (xs, across), (ys, down) = (np.unique(c, return_inverse=True) for c in table.values.T[:2])
    even = all(len(c) > 1 and np.ptp(np.diff(c)) <= 0.01 * (c[1] - c[0]) for c in (xs, ys))
    if not even or len(xs) * len(ys) != len(table.values):
        raise ValueError(f"{path} does not list the nodes of a grid; make one with `helicoid grid`")
    values = np.full((len(ys), len(xs)), np.nan)
    values[down, across] = table.values[:, 2]
    labels = ("Latitude", "Longitude") if names_degrees(table.names) else ("y", "x")
    steps = (np.ptp(c) / (len(c) - 1) for c in (ys, xs))
    return Field(values, list(map(Axis, (ys[0], xs[0]), steps, labels)))
