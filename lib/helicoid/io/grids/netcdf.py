"""netCDF files: written as netCDF-4 by the CF conventions, and read in the classic format too."""

import math
import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import h5netcdf
import numpy as np

from helicoid.arrays import Array
from helicoid.atomic import replacing
from helicoid.io.field import Axis, Field
from helicoid.io.grids import conventions
from helicoid.io.grids.conventions import Attributes, attributes_of, text
from helicoid.io.grids.projections import grid_mapping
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
        if field.crs:
            _set_text(data, grid_mapping=_write_projection(file, field.crs))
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
    projected = f"projection_{role}_coordinate" if role and field.crs else ""
    _set_text(
        variable, long_name=axis.label, units=unit, standard_name=name if angle else projected
    )
    _set_text(variable, axis=role.upper())
    # Without the range, GMT guesses whether the coordinates are nodes or the centres of cells.
    variable.attrs.update(actual_range=np.sort(places[[0, -1]]), step=float(axis.step))
    return name


def _write_projection(file: Any, crs: str) -> str:
    name = "crs" if "crs" not in file.variables else "grid_mapping"
    variable = file.create_variable(name, (), data=np.int32(0))
    for key, value in grid_mapping(crs).items():
        stored = value.encode() if isinstance(value, str) else value
        variable.attrs[key] = np.bytes_(stored) if isinstance(stored, bytes) else np.double(stored)
    return name


def _set_text(item: Any, **texts: str) -> None:
    """Store text as characters, since GMT and older readers take no variable-length strings."""
    item.attrs.update({key: np.bytes_(text.encode()) for key, text in texts.items() if text})


def read_netcdf(path: str | os.PathLike[str], key: str | None = None) -> Field:
    """Read the variable `key`, or of those that hold data, the only one with the most axes.

    Packed values are unpacked, fill values and invalid ones become NaN, and a map comes as [y, x].
    Coordinates must be evenly spaced.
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
        attributes, names = attributes_of(variable), variable.dimensions
        marks = [attributes_of(variables[name]) if name in variables else {} for name in names]
        ours = all("step" in each for each in marks)
        values, axes = _values(variable, path, default_fill=not ours), []
        for number, name in enumerate(names):
            places, marks[number] = _coordinate(variables, variable, number, path, key is None)
            unnamed = Axis(label="" if name.startswith("phony_dim") else name)
            axes.append(unnamed if places is None else _axis(name, places, marks[number]))
        if not ours and (order := _map_order(names, marks)) != sorted(order):
            values, axes = values.transpose(order).copy(), [axes[number] for number in order]
        for name in conventions.pointed_at(attributes, "grid_mapping")[:1]:
            if name in variables and len(axes) > 1:
                crs = conventions.projection_of(attributes_of(variables[name]))
                axes[-2:] = [replace(axis, crs=crs) for axis in axes[-2:]]
        return Field(values, axes, text(attributes, "long_name"), text(attributes, "units"))
    except _Unusable as error:
        return str(error)


def _chosen(variables: Mapping[str, Any], key: str | None) -> str:
    ranks = {name: len(v.shape) for name, v in variables.items() if v.dimensions != (name,)}
    others = conventions.describing(variables)
    ranks = {name: rank for name, rank in ranks.items() if name not in others} or ranks
    largest = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    if key is None and len(largest) == 1:
        return largest[0]
    if key is None or key not in variables:
        raise _Unusable(f"holds {', '.join(ranks) or 'no array'}; choose one with --key")
    return key


def _coordinate(
    variables: Mapping[str, Any], variable: Any, number: int, path: Path, strict: bool
) -> tuple[Array | None, Attributes]:
    """The places along one dimension, from its own variable or else from an auxiliary one."""
    name, curved = variable.dimensions[number], False
    if name in variables and variables[name].shape == (variable.shape[number],):
        return _values(variables[name], path), attributes_of(variables[name])
    for other in conventions.pointed_at(attributes_of(variable), "coordinates"):
        if other in variables and name in variables[other].dimensions:
            attributes = attributes_of(variables[other])
            if conventions.direction_of(other, attributes):
                along = variables[other].dimensions.index(name)
                lines = np.moveaxis(_values(variables[other], path), along, -1)
                lines = lines.reshape(-1, lines.shape[-1])
                if (lines == lines[0]).all():
                    return lines[0], attributes
                curved = True
    if curved and strict:
        raise _Unusable("lies on a curved grid; resample it, or give --key to read it unplaced")
    return None, {}


def _map_order(names: tuple[str, ...], marks: list[Attributes]) -> list[int]:
    """The order of the dimensions that ends in y and x, if the file has x before y."""
    order, ways = list(range(len(names))), list(map(conventions.direction_of, names, marks))
    if names[-2:] == ("x", "y"):
        return [*order[:-2], order[-1], order[-2]]
    if ways.count("X") == ways.count("Y") == 1 and ways.index("X") < ways.index("Y"):
        return sorted(order, key=lambda number: ["", "Y", "X"].index(ways[number]))
    return order


def _values(variable: Any, path: Path, *, default_fill: bool = False) -> Array:
    if math.prod(variable.shape) > MOST_PACKING * path.stat().st_size:
        raise _Unusable(f"claims shape {variable.shape}, but is far too small to hold it")
    stored = getattr(variable, "_h5ds", None)
    if stored is not None and (stored.external or stored.is_virtual):
        raise _Unusable("keeps its samples in other files")
    values = np.asarray(variable[...])
    if values.dtype.kind not in "biufc" or not values.size:
        raise _Unusable("holds no array of numbers")
    values = values.astype(values.dtype.newbyteorder("="))
    return conventions.decoded(values, attributes_of(variable), default_fill=default_fill)


def _axis(name: str, stored: Array, attributes: Attributes) -> Axis:
    places, index = stored.astype(np.float64), np.arange(len(stored))
    angle = conventions.angle_of(attributes)
    if angle == "longitude" and "step" not in attributes and len(places) > 2:
        places = np.unwrap(places, period=360)  # as in 358, 359, 0, 1
    step = float(np.ravel(attributes.get("step", 1.0))[0])
    if not np.array_equal(places, places[0] + step * index):  # a file of ours gives its exact step
        step = (places[-1] - places[0]) / max(index[-1], 1)
    slack = max(UNEVENNESS * abs(step), 2 * float(np.spacing(np.abs(stored).max())))
    if not (step and np.abs(places - places[0] - step * index).max() <= slack):
        raise _Unusable(f"has unevenly spaced {name}; resample it on regular axes first")
    label, unit = text(attributes, "long_name"), text(attributes, "units")
    if angle:
        label, unit = angle.title(), "°"
    if not label and "step" not in attributes:
        label = name
    return Axis(float(places[0]), float(step), label, unit)
