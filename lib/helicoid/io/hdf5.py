"""Helicoid's array file: one array in HDF5, with its axes as dimension scales."""

import math
import re
from pathlib import Path
from typing import IO, Any

import h5py
import numpy as np

from helicoid.io.field import Axis, Field

VERSION = 1
MOST_PACKING = 2000  # deflate packs about 1000 to 1 at best


def write_hdf5(target: Path | IO[bytes], field: Field) -> None:
    """Write without time stamps, so that equal fields give equal bytes."""
    with h5py.File(target, "w") as file:
        file.attrs["helicoid_format"] = VERSION
        data = file.create_dataset("data", data=field.values, track_times=False)
        _describe(data, field.label, field.unit)
        for number, axis in enumerate(field.axes):
            name = re.sub(r"\W+", "_", axis.label, flags=re.ASCII).strip("_").lower()
            while not name or name in file:
                name += f"axis{number}"
            scale = file.create_dataset(name, data=field.coordinates(number), track_times=False)
            scale.attrs.update(origin=float(axis.origin), step=float(axis.step))
            _describe(scale, axis.label, axis.unit)
            scale.make_scale(name)
            data.dims[number].attach_scale(scale)


def read_hdf5(source: Path | IO[bytes], name: str) -> Field:
    """Read an array file; `name` is what to call it in errors."""
    try:
        with h5py.File(source, "r") as file:
            data = checked_array(file, name)
            return Field(data[()], stored_axes(data), *_description(data))
    except (OSError, KeyError, RuntimeError, TypeError) as error:
        cause = "is cut short" if "truncated" in str(error) else "is damaged, or is not HDF5"
        raise ValueError(f"{name} {cause}") from error


def checked_array(file: h5py.File, name: str) -> h5py.Dataset:
    """The array in an open file, still on disk, once its header has proved believable."""
    version = file.attrs.get("helicoid_format")
    if not isinstance(version, np.integer):
        raise ValueError(f"{name} is not a Helicoid array; bring it in with `helicoid read`")
    if version > VERSION:
        raise ValueError(f"{name} has format {version}, and this Helicoid reads {VERSION}: upgrade")
    if not isinstance(file.get("data", getlink=True), h5py.HardLink):
        raise ValueError(f"{name} holds no array of its own")
    data = file["data"]
    if not isinstance(data, h5py.Dataset) or data.dtype.kind not in "biufc" or data.shape is None:
        raise ValueError(f"{name} holds no array of numbers")
    if data.external or data.is_virtual:
        raise ValueError(f"{name} keeps its samples in other files")
    if math.prod(data.shape) * data.dtype.itemsize > MOST_PACKING * file.id.get_filesize():
        raise ValueError(f"{name} claims shape {data.shape}, but is far too small to hold it")
    return data


def stored_axes(data: h5py.Dataset) -> list[Axis]:
    """The axes of an array in an open file."""
    scales = [dimension[0] for dimension in data.dims]
    return [
        Axis(float(s.attrs["origin"]), float(s.attrs["step"]), *_description(s)) for s in scales
    ]


def _describe(dataset: Any, label: str, unit: str) -> None:
    dataset.attrs.update(
        {key: text for key, text in [("long_name", label), ("units", unit)] if text}
    )


def _description(dataset: Any) -> tuple[str, str]:
    return str(dataset.attrs.get("long_name", "")), str(dataset.attrs.get("units", ""))
