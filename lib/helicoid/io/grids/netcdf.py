"""netCDF files: written as netCDF-4 by the CF conventions, and read in the classic format too."""

import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np

from helicoid.arrays import Array
from helicoid.atomic import replacing
from helicoid.io.field import Axis, Field
from helicoid.io.hdf5 import MOST_PACKING

EAST, NORTH = "degrees_east", "degrees_north"
DEGREES = {"longitude": EAST, "latitude": NORTH}
UNEVENNESS = 0.01  # of a step, by which a coordinate may be off a regular axis


def write_netcdf(path: str | os.PathLike[str], field: Field) -> None:
    """Write the variable `z` with a coordinate for each axis. Equal fields give equal bytes.

    The last two axes are marked as Y and X, which is how GMT and GDAL find a map.
    """
    values = field.values.astype(np.int8) if field.values.dtype == bool else field.values
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    with replacing(path) as partial, h5netcdf.File(partial, "w") as file:
        _set_text(file, Conventions="CF-1.7")
        names: list[str] = []
        for number in range(values.ndim):
            names.append(_write_axis(file, field, number))
        real = values.dtype.kind == "f"
        data = file.create_variable(
            "z", tuple(names), data=values, fillvalue=np.nan if real else None
        )
        _set_text(data, long_name=field.label, units=field.unit)
        if real and values.size:
            ends = [ufunc.reduce(values, axis=None) for ufunc in (np.fmin, np.fmax)]
            data.attrs["actual_range"] = np.array(ends, np.float64)


def _write_axis(file: Any, field: Field, number: int) -> str:
    axis, places = field.axes[number], field.coordinates(number).astype(np.float64)
    role = {1: "x", 2: "y"}.get(len(field.axes) - number, "") if len(field.axes) > 1 else ""
    name = re.sub(r"\W+", "_", axis.label, flags=re.ASCII).strip("_").lower() or role
    while not name or name == "z" or name in file.dimensions:
        name += f"axis{number}"
    file.dimensions[name] = len(places)
    variable = file.create_variable(name, (name,), data=places)
    angle = name in DEGREES and axis.unit in ("°", "degrees", DEGREES[name])
    unit = DEGREES[name] if angle else axis.unit
    _set_text(variable, long_name=axis.label, units=unit, standard_name=name * angle)
    _set_text(variable, axis=role.upper())
    # Without the range, GMT guesses whether the coordinates are nodes or the centres of cells.
    variable.attrs.update(actual_range=np.sort(places[[0, -1]]), step=float(axis.step))
    return name


def _set_text(item: Any, **texts: str) -> None:
    """Store text as characters, since GMT and older readers take no variable-length strings."""
    item.attrs.update({key: np.bytes_(text.encode()) for key, text in texts.items() if text})


def read_netcdf(path: str | os.PathLike[str], key: str | None = None) -> Field:
    """Read the variable `key`, or the only one with the most axes.

    Packed values are unpacked, and fill values become NaN. Coordinates must be evenly spaced.
    """
    path = Path(path)
    with path.open("rb") as stream:
        try:
            if stream.read(3) == b"CDF":
                from scipy.io import netcdf_file

                # Mapped, a header that lies about a size fails without allocating it.
                with netcdf_file(path, mmap=True) as file:
                    field = _try_field(file.variables, key, path)
            else:
                with h5netcdf.File(path, "r", phony_dims="sort") as file:
                    field = _try_field(file.variables, key, path)
        except (OSError, LookupError, RuntimeError, TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"{path} is damaged or cut short, or is not netCDF") from error
    if isinstance(field, str):
        raise ValueError(f"{path} {field}")
    return field


class _Unusable(Exception):
    """The file is sound, but holds no array that can be a field."""


def _try_field(variables: Mapping[str, Any], key: str | None, path: Path) -> Field | str:
    """The field, or why there is none: an exception would keep a mapped file from closing."""
    try:
        variable = variables[_chosen(variables, key)]
        values = _values(variable, path)
        axes = [
            _axis(name, _values(variables[name], path), _attributes(variables[name]))
            if name in variables and variables[name].shape == (size,)
            else Axis(label="" if name.startswith("phony_dim") else name)
            for name, size in zip(variable.dimensions, values.shape, strict=True)
        ]
        attributes = _attributes(variable)
        return Field(values, axes, _text(attributes, "long_name"), _text(attributes, "units"))
    except _Unusable as error:
        return str(error)


def _chosen(variables: Mapping[str, Any], key: str | None) -> str:
    ranks = {name: len(v.shape) for name, v in variables.items() if v.dimensions != (name,)}
    largest = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    if key is None and len(largest) == 1:
        return largest[0]
    if key is None or key not in variables:
        raise _Unusable(f"holds {', '.join(ranks) or 'no array'}; choose one with --key")
    return key


def _attributes(variable: Any) -> Mapping[str, Any]:
    return dict(variable.attrs if hasattr(variable, "attrs") else variable._attributes)


def _text(attributes: Mapping[str, Any], key: str) -> str:
    text = attributes.get(key, "")
    stored = text if isinstance(text, bytes) else str(text).encode(errors="surrogateescape")
    return stored.decode(errors="replace")


def _values(variable: Any, path: Path) -> Array:
    if math.prod(variable.shape) > MOST_PACKING * path.stat().st_size:
        raise _Unusable(f"claims shape {variable.shape}, but is far too small to hold it")
    stored = getattr(variable, "_h5ds", None)
    if stored is not None and (stored.external or stored.is_virtual):
        raise _Unusable("keeps its samples in other files")
    values, attributes = np.asarray(variable[...]), _attributes(variable)
    if values.dtype.kind not in "biufc" or not values.size:
        raise _Unusable("holds no array of numbers")
    values = values.astype(values.dtype.newbyteorder("="))
    missing = np.zeros(values.shape, bool)
    for key in {"_FillValue", "missing_value"} & attributes.keys():
        missing |= np.isin(values, attributes[key])
    if {"scale_factor", "add_offset"} & attributes.keys():
        values = values * attributes.get("scale_factor", 1.0) + attributes.get("add_offset", 0.0)
    return np.where(missing, np.nan, values) if missing.any() else values


def _axis(name: str, stored: Array, attributes: Mapping[str, Any]) -> Axis:
    places, index = stored.astype(np.float64), np.arange(len(stored))
    step = float(np.ravel(attributes.get("step", 1.0))[0])
    if not np.array_equal(places, places[0] + step * index):  # a file of ours gives its exact step
        step = (places[-1] - places[0]) / max(index[-1], 1)
    slack = max(UNEVENNESS * abs(step), 2 * float(np.spacing(np.abs(stored).max())))
    if not (step and np.abs(places - places[0] - step * index).max() <= slack):
        raise _Unusable(f"has unevenly spaced {name}; resample it on regular axes first")
    label, unit = _text(attributes, "long_name"), _text(attributes, "units")
    for angle, degrees in DEGREES.items():
        if unit == degrees:
            label, unit = angle.title(), "°"
    return Axis(float(places[0]), float(step), label or name * ("step" not in attributes), unit)
