"""Scattered points, from text, from an array file or from a file that a library reads."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.native import load
from helicoid.io.tables import libraries, style
from helicoid.io.tables.columns import (
    LABEL_NAMES,
    Chooser,
    name_key,
    point_columns,
    position_columns,
)
from helicoid.io.tables.reading import Table, column_number, read_table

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
    layer: str | None = None,
    errors: str | int | None = None,
) -> Table:
    """x, y and for a count of 3 the value, and then the column of `errors` if one is named.

    The usual no-data values, and those in `nodata`, become NaN. `layer` is a file's layer or sheet.
    """
    if columns and len(columns) != count:
        raise ValueError(f"give {count} columns, not {len(columns)}")
    more, suffix, lines = [] if errors is None else [errors], libraries.suffix_of(path), None
    if layer is not None and suffix in ("", ".parquet"):
        raise ValueError(f"{path} has no layers or sheets; leave out --layer")

    def choose(names: Sequence[str], numeric: Sequence[int]) -> Sequence[int]:
        added = [column_number(each, names) for each in more]
        return [*point_columns(count)(names, [i for i in numeric if i not in added]), *added]

    given = [*columns, *more] if columns else None
    try:
        if suffix == ".xlsx":
            lines, separator = libraries.sheet_lines(path, layer), "\t"
        elif suffix:
            found = libraries.READERS[suffix](path, layer)
            table = _from_columns(found, given or _usual(found, count, more) or choose, keep_text)
    except ValueError as error:
        raise ValueError(f"{path} {error}") from None
    if path.suffix.lower() in (".h5", ".hdf5", ".npy"):
        wanted = given or (more and [*range(count), *more])
        table = _from_array(path, count, [str(column) for column in wanted], keep_text)
    elif suffix in ("", ".xlsx"):
        table = read_table(
            path,
            given or choose,
            separator=separator,
            decimal=decimal or ("." if suffix else None),
            encoding=encoding,
            positions=True,
            keep_text=keep_text,
            lines=lines,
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


def _numbers(column: Array) -> Array:
    """A column of any type as numbers. Some files keep them as text."""
    if column.ndim == 1 and column.dtype.kind in "iuf":
        return column.astype(np.float64)
    cells = ("" if cell is None else str(cell).strip() for cell in column)
    return np.array([style.to_number(cell, None) for cell in cells], np.float64)


def _numeric(column: Array) -> bool:
    if column.dtype.kind in "iuf":
        return column.ndim == 1 and not np.isnan(column).all()
    some = [str(cell).strip().lstrip("<>") for cell in column[:1000] if cell is not None]
    return sum(map(style.is_number, some)) > len(some) / 2


def _usual(found: libraries.Columns, count: int, more: list[str | int]) -> list[str | int]:
    """The columns of a format that has positions of its own. Other coordinates are no value."""
    if not found.usual or len(found.usual) >= count:
        return [*found.usual[:count], *more] if found.usual else []
    names = list(found.columns)
    xs, ys = position_columns(["", "", *names[2:]])
    taken = {0, 1, *(column_number(each, names) for each in more), *(xs + ys if xs and ys else ())}
    rest = [n for i, n in enumerate(names) if i not in taken and _numeric(found.columns[n])]
    rest = [name for name in rest if name_key(name) not in (*LABEL_NAMES, "objectid")]
    for usual in ("value", "z"):
        rest = [name for name in rest if name_key(name) == usual] or rest
    if len(rest) != 1:
        raise ValueError(f"has the columns {', '.join(names)}; choose with --columns x y VALUE")
    return [*found.usual, *rest, *more]


def _from_columns(
    found: libraries.Columns, columns: Sequence[str | int] | Chooser, keep_text: bool
) -> Table:
    names, arrays = list(found.columns), list(found.columns.values())
    if callable(columns):
        chosen = columns(names, [i for i, each in enumerate(arrays) if _numeric(each)])
    else:
        chosen = [column_number(each, names) for each in columns]
    rows = zip(*arrays, strict=True) if keep_text else ()
    text = [names, *(["" if cell is None else str(cell) for cell in row] for row in rows)]
    picked = tuple(names[i] for i in chosen)
    values = np.column_stack([_numbers(arrays[i]) for i in chosen])
    crs = found.crs if picked[:2] == found.usual[:2] else ""
    return Table(values, picked, text=text if keep_text else None, crs=crs)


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
    return Table(picked, ("", "", label, "")[: picked.shape[1]], text=text)
