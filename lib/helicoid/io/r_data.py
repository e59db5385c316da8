"""R data files that hold a matrix, or points or a grid as the R package sp defines them."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import rdata

from helicoid.io.field import Axis, Field


def read_r(path: Path, key: str | None = None) -> Field:
    """Read the object named `key`. A matrix keeps its rows and columns.

    The last column of points or a grid gives the values, and points become x, y, value.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # about classes with no Python counterpart
            objects = rdata.read_rda(path)
    except Exception as error:  # the parser raises many kinds
        raise ValueError(f"{path} is cut short, or is not an R data file") from error
    key = next(iter(objects)) if key is None and len(objects) == 1 else key
    if key not in objects:
        raise ValueError(f"{path} holds {', '.join(objects)}; choose one with --key")
    item: Any = objects[key]
    if getattr(item, "ndim", 0) == 2 and hasattr(item, "dtype") and item.dtype.kind in "if":
        matrix = item if isinstance(item, np.ndarray) else item.values  # it has names for its rows
        return Field(np.ascontiguousarray(np.ma.filled(matrix.astype(np.float64), np.nan)))
    if not (hasattr(item, "coords") and hasattr(getattr(item, "data", None), "iloc")):
        raise ValueError(f"{key} in {path} is not a matrix, spatial points or a spatial grid")
    values = item.data.iloc[:, -1].to_numpy(np.float64, na_value=np.nan)
    if not hasattr(item, "grid"):
        return Field(np.column_stack([np.asarray(item.coords), values]))
    grid = vars(item.grid)
    (x, y), (dx, dy) = np.asarray(grid["cellcentre.offset"]).tolist(), grid["cellsize"].tolist()
    from_north = values.reshape(grid["cells.dim"][::-1])
    return Field(from_north[::-1].copy(), [Axis(y, dy, "y"), Axis(x, dx, "x")])
