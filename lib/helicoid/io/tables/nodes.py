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
    """The map whose nodes a table lists, in any order. Blank nodes may be left out."""
    table = read_points(path, 3)
    rows = table.values[~np.isnan(table.values[:, :2]).any(axis=1)]
    (x, across), (y, down) = map(_lattice, rows.T[:2])
    nodes = down * (across.max(initial=0) + 1) + across
    # Scattered points with rounded positions lie on a lattice too, but seldom side by side.
    if not (x and y and np.isin(nodes + 1, nodes).mean() >= 0.5) or len(set(nodes)) < len(nodes):
        raise ValueError(f"{path} does not list the nodes of a grid; make one with `helicoid grid`")
    values = np.full((down.max() + 1, across.max() + 1), np.nan)
    values[down, across] = rows[:, 2]
    labels = ("Latitude", "Longitude") if names_degrees(table.names) else ("y", "x")
    return Field(values, [Axis(*y, labels[0]), Axis(*x, labels[1])])


def _lattice(places: Array) -> tuple[tuple[float, float] | None, Array]:
    """The origin and the step of even nodes, if the places lie on such, and the node of each."""
    apart, which = np.unique(places, return_inverse=True)
    if len(apart) < 2 or np.ptp(apart) > 10 * len(apart) * np.diff(apart).min():
        return None, which
    numbers = np.append(0, np.rint(np.diff(apart) / np.diff(apart).min()).cumsum())
    step = np.ptp(apart) / numbers[-1]
    even = np.ptp(np.diff(apart) - step * np.diff(numbers)) <= 0.01 * step
    return (apart[0], step) if even else None, numbers.astype(np.int64)[which]
