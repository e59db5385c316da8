"""netCDF files: written as netCDF-4 by the CF conventions, and read by the netCDF library."""

import math
import os
import re
import shutil
import tempfile
import warnings
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import h5netcdf
import h5py
import numpy as np

from helicoid.arrays import Array
from helicoid.atomic import replacing
from helicoid.io.field import Axis, Field
from helicoid.io.grids import conventions
from helicoid.io.grids.conventions import beside, text
from helicoid.io.grids.projections import grid_mapping
from helicoid.io.hdf5 import MOST_PACKING

EAST, NORTH = "degrees_east", "degrees_north"
DEGREES = {"longitude": EAST, "latitude": NORTH}
POINTERS = "bounds climatology coordinates grid_mapping ancillary_variables cell_measures"
UNEVENNESS = 0.01  # of a step, by which a coordinate may be off a regular axis


def write_netcdf(path: str | os.PathLike[str], field: Field) -> None:
    """Write the variable `z` with a coordinate for each axis. Equal fields give equal bytes.

    The last two axes are marked as Y and X, which is how GMT and GDAL find a map.
    """
    values = field.values.astype(np.int8) if field.values.dtype == bool else field.values
    values = values.astype(values.dtype.newbyteorder("="), copy=False)
    with replacing(path) as partial, h5netcdf.File(partial, "w") as file:
        _set_text(file, Conventions="CF-1.7")
        names = [_write_axis(file, field, number) for number in range(values.ndim)]
        real = values.dtype.kind == "f"
        fill = np.nan if real else None
        data = file.create_variable("z", tuple(names), data=values, fillvalue=fill)
        _set_text(data, long_name=field.label, units=field.unit)
        if field.crs:
            _set_text(data, grid_mapping=_write_projection(file, field))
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
    kind = name if angle else projected
    _set_text(variable, long_name=axis.label, units=unit, standard_name=kind, axis=role.upper())
    # Without the range, GMT guesses whether the coordinates are nodes or the centres of cells.
    variable.attrs.update(actual_range=np.sort(places[[0, -1]]), step=float(axis.step))
    return name


def _write_projection(file: Any, field: Field) -> str:
    name = "crs" if "crs" not in file.variables else "grid_mapping"
    variable = file.create_variable(name, (), data=np.int32(0))
    for key, value in grid_mapping(field.crs, field.axes[-1].unit).items():
        stored = value.encode() if isinstance(value, str) else value
        variable.attrs[key] = np.bytes_(stored) if isinstance(stored, bytes) else np.double(stored)
    return name


def _set_text(item: Any, **texts: str) -> None:
    """Store text as characters, since GMT and older readers take no variable-length strings."""
    item.attrs.update({key: np.bytes_(text.encode()) for key, text in texts.items() if text})


def read_netcdf(path: str | os.PathLike[str], key: str | None = None) -> Field:
    """Read the variable `key`, or of those that hold data, the only one with the most axes.

    Packed values are unpacked, fill values and invalid ones become NaN, and a map comes as [y, x].
    The coordinates of the last two axes must be evenly spaced.
    """
    import netCDF4

    with open(path, "rb") as stream, ExitStack() as stack, warnings.catch_warnings(action="ignore"):
        source, start, kind = Path(path).resolve(), stream.read(4), None  # never an address
        most = source.stat().st_size * (1 if start.startswith(b"CDF") else 8 * MOST_PACKING)
        try:
            if start in (b"CDF\1", b"CDF\2"):
                from scipy.io import netcdf_file

                netcdf_file(source, mmap=True).close()  # netCDF4 would read zeros past the end
            elif start != b"CDF\5":
                source, kind = _plain_hdf5(source, stack)
            # The library cannot open every name. In memory, it reads a block past a header's end.
            plain = str(source).isascii() if os.name == "nt" else str(source).isprintable()
            held = None if plain else Path(source).read_bytes() + bytes(1 << 16)
            with netCDF4.Dataset(source if plain else "-", memory=held, auto_complex=True) as file:
                field = _field(conventions.variables_of(file), key, most)
        except _Unusable as error:
            raise ValueError(f"{path} {error}") from None
        except (OSError, LookupError, RuntimeError, TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"{path} is damaged or cut short, or is not netCDF") from error
    return field.like(field.values.astype(kind)) if kind else field


class _Unusable(Exception):
    """The file is sound, but holds no array that can be a field."""


def _plain_hdf5(path: Path, stack: ExitStack) -> tuple[Path, Any]:
    """The file, or a copy in float64 and its type, if ours has floats that would crash netCDF4."""
    with h5py.File(path) as file:
        if file.visititems(
            lambda _, v: getattr(v, "is_virtual", 0) or getattr(v, "external", None)
        ):
            raise _Unusable("keeps its samples in other files")
        if getattr(z := file.get("z"), "dtype", np.dtype("f4")).char not in "eg":
            return path, None
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        with h5py.File(copy := shutil.copyfile(path, Path(folder, "wide.nc")), "r+") as wide:
            del wide["z"]
            marks = {key: each for key, each in z.attrs.items() if key != "_FillValue"}
            wide.create_dataset("z", data=z[...].astype(np.float64)).attrs.update(marks)
        return copy, z.dtype


def _field(variables: dict[str, Any], key: str | None, most: int) -> Field:
    old = {"x_range", "y_range", "dimension", "z"} <= variables.keys() and key in (None, "z")
    variable = variables["z" if old else _chosen(variables, key)]
    if math.prod(variable.shape) * getattr(variable.dtype, "itemsize", 1) > most:
        raise _Unusable(f"claims shape {variable.shape}, but is far too small to hold it")
    if getattr(variable.dtype, "kind", "U") not in "biufc" or not variable.size:
        raise _Unusable("holds no array of numbers")
    names = variable.dimensions
    lines = [_coordinate(variable, name, key is None) for name in names]
    ours = all(text(source, "step") for source, _ in lines)
    values = conventions.decoded(variable, default_fill=not ours)
    if old:
        return _old_gmt(variables, values)
    if (order := _map_order(names, [source for source, _ in lines])) != sorted(order):
        values = values.transpose(order).copy()
    axes = [_axis(names[n], *lines[n], n in order[-2:]) for n in order]
    placing = {getattr(lines[n][0], "name", names[n]) for n in order[-2:]}
    if len(axes) > 1 and (mapping := conventions.mapping_of(variable, placing)) is not None:
        corner = " ".join(map(str, np.ravel(vars(mapping).get("GeoTransform", "")))).split()
        if corner and all(lines[n][0] is None for n in order[-2:]):
            west, width, skew, north, tilt, height = map(float, corner)
            if skew or tilt:
                raise _Unusable("is rotated; gdalwarp can mend that")
            axes[-2:] = Axis(north + height / 2, height, "y"), Axis(west + width / 2, width, "x")
        axes[-2:] = [replace(axis, crs=conventions.projection_of(mapping)) for axis in axes[-2:]]
    return Field(values, axes, text(variable, "long_name"), text(variable, "units"))


def _chosen(variables: dict[str, Any], key: str | None) -> str:
    ranks = {path: v.ndim for path, v in variables.items() if v.dimensions != (v.name,)}
    named = (text(each, key) for each in variables.values() for key in POINTERS.split())
    others = set(re.findall(r"[^\s:/]+", " ".join(named)))
    ranks = {path: n for path, n in ranks.items() if variables[path].name not in others} or ranks
    found = [path for path, rank in ranks.items() if rank == max(ranks.values())]
    if key is not None:
        found = [path for path, v in variables.items() if key.lstrip("/") in (path, v.name)]
    found = [path for path in found if "/" not in path] or found
    if len(found) != 1:
        raise _Unusable(f"holds {', '.join(ranks) or 'no array'}; choose one with --key")
    return found[0]


def _old_gmt(variables: dict[str, Any], values: Array) -> Field:
    """GMT's first format, which lists the rows from the north in one long array."""
    shape, cells = variables["dimension"][::-1], int(vars(variables["z"]).get("node_offset", 0))
    axes = []
    for name, size in zip("yx", shape.tolist(), strict=True):
        low, high = variables[f"{name}_range"][:].tolist()
        step = (high - low) / max(size - 1 + cells, 1)
        axes.append(Axis(low + cells * step / 2, step, name))
    return Field(values.reshape(shape)[::-1].copy(), axes)


def _coordinate(variable: Any, name: str, strict: bool) -> tuple[Any, Array]:
    """The variable that places one dimension, its own or else an auxiliary one, and the places."""
    own, curved = beside(variable, name), False
    if own is not None and own.dimensions == (name,) and getattr(own.dtype, "kind", "U") in "iuf":
        return own, conventions.decoded(own, default_fill=False)
    for other in (beside(variable, each) for each in text(variable, "coordinates").split()):
        if name in getattr(other, "dimensions", ()) and conventions.direction_of(other.name, other):
            places = conventions.decoded(other, default_fill=False)
            lines = np.moveaxis(places, other.dimensions.index(name), -1)
            lines = lines.reshape(-1, lines.shape[-1])
            if (lines == lines[0]).all():
                return other, lines[0]
            curved = True
    if curved and strict and not text(conventions.mapping_of(variable, {name}), "GeoTransform"):
        raise _Unusable("lies on a curved grid; resample it, or give --key to read it unplaced")
    return None, np.zeros(0)


def _map_order(names: tuple[str, ...], sources: list[Any]) -> list[int]:
    """The order of the dimensions that ends in y and x, if the file has x before y."""
    order, ways = list(range(len(names))), list(map(conventions.direction_of, names, sources))
    if names[-2:] == ("x", "y") and not text(sources[-1], "step"):
        return [*order[:-2], order[-1], order[-2]]
    if ways.count("X") == ways.count("Y") == 1 and ways.index("X") < ways.index("Y"):
        return sorted(order, key=lambda number: ["", "Y", "X"].index(ways[number]))
    return order


def _axis(name: str, source: Any, stored: Array, of_map: bool) -> Axis:
    """A stack's uneven axis, as of months or of levels, is only numbered."""
    if source is None:
        return Axis(label="" if name.startswith("phony_dim") else name)
    places, index = stored.astype(np.float64), np.arange(len(stored))
    angle, given = conventions.angle_of(source), vars(source).get("step")
    if angle == "longitude" and given is None and len(places) > 2:
        places = np.unwrap(places, period=360)  # as in 358, 359, 0, 1
    step = float(given) if isinstance(given, np.number) else 1.0
    if not np.array_equal(places, places[0] + step * index):  # a file of ours gives its exact step
        step = (places[-1] - places[0]) / max(index[-1], 1)
    slack = max(UNEVENNESS * abs(step), 2 * float(np.spacing(np.abs(stored).max())))
    if not (step and np.abs(places - places[0] - step * index).max() <= slack):
        if of_map:
            raise _Unusable(f"has unevenly spaced {name}; resample it on regular axes first")
        return Axis(1, 1, f"Number of {name}")
    label, unit = text(source, "long_name") or name * (given is None), text(source, "units")
    return Axis(float(places[0]), float(step), *((angle.title(), "°") if angle else (label, unit)))
