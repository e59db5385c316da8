"""Scattered points, from text or from an array file."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.native import load
from helicoid.io.tables.columns import point_columns
from helicoid.io.tables.reading import Table, read_table

NINES = (999, 999.25, 999.9, 999.99, 9999, 9999.25, 9999.9, 9999.99, 99999, 999999, 9999999)
CODES = (*(-nines for nines in NINES), -32767, -32768, 9999, 99999, 999999)
HUGE = 1e30  # ±1e32, Surfer's 1.70141e38 and the fill values of GDAL and netCDF are all beyond it


def read_points(
    path: Path,
    count: int,
    columns: Sequence[str | int] | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    *,
    nodata: Sequence[float] = (),
    keep_text: bool = False,
) -> Table:
    """x, y and for a count of 3 the value, from text or from an array with a row for each point.

    The usual no-data values, and those in `nodata`, become NaN.
    """
    if columns and len(columns) != count:
        raise ValueError(f"give {count} columns, not {len(columns)}")
    if path.suffix.lower() in (".h5", ".hdf5", ".npy"):
        table = _from_array(path, count, [str(column) for column in columns or ()], keep_text)
    else:
        table = read_table(
            path,
            columns or point_columns(count),
            separator=separator,
            decimal=decimal,
            encoding=encoding,
            positions=True,
            keep_text=keep_text,
        )
    blanks: Counter[float] = Counter()
    for number, column in enumerate(table.values.T):
        blanks.update(blank_codes(column, nodata if number == 2 else (), position=number < 2))
    return replace(table, blanks=dict(blanks))


def blank_codes(
    column: Array, named: Sequence[float] = (), *, position: bool = False
) -> dict[float, int]:
    """Set the no-data values of a column to NaN, and count them.

    A usual code may also be a true value, as -999 is at sea. It is taken for one if it lies among
    the other values, and is not much more frequent than they are.
    """
    found = {}

    def blank(code: float) -> None:
        rows = _holding(column, code)
        if rows.any():
            found[float(code)], column[rows] = int(rows.sum()), np.nan

    for code in named:
        blank(code)
    sizes = np.abs(column)
    huge = (sizes >= 0.999 * HUGE) & np.isfinite(column)
    if huge.any() and not ((sizes > HUGE / 1e3) & (sizes < 0.999 * HUGE)).any():
        for code in np.unique(column[huge]) if len(np.unique(column[huge])) <= 3 else ():
            blank(code)
    present = {code: rows for code in CODES if (rows := _holding(column, code)).any()}
    if present:
        others = column[~np.any([np.isnan(column), *present.values()], axis=0)]
        for code, rows in present.items():
            if _is_code(code, int(rows.sum()), others, position):
                blank(code)
    return found


def _holding(column: Array, code: float) -> Array:
    """Which rows have this value, even if it has been through single precision."""
    with np.errstate(over="ignore"):
        return np.asarray((column == code) | (column == float(np.float32(code))))


def _is_code(code: float, count: int, others: Array, position: bool) -> bool:
    if not len(others):
        return code < 0 and not position
    margin = np.ptp(others) * (5 if position else 0.1 if code < 0 else 1)
    if not others.min() - margin <= code <= others.max() + margin:
        return bool(margin) or not position
    if position:
        return False
    values, counts = np.unique(others, return_counts=True)
    nearest = counts[np.argsort(np.abs(values - code), kind="stable")[:20]]
    return bool(count > 3 * nearest.max() + 1)


def _from_array(path: Path, count: int, columns: list[str], keep_text: bool) -> Table:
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
    text = [[""] * width, *field.values.astype(str).tolist()] if keep_text else None
    return Table(picked, ("", "", label)[:count], text=text)
