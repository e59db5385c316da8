"""Scattered points, from text or from an array file."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from helicoid.io.native import load
from helicoid.io.tables.columns import point_columns
from helicoid.io.tables.reading import Table, read_table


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
