"""Helicoid's array file: one array in HDF5, with its axes as dimension scales."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import h5py
import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field
from helicoid.io.volumes import Blocks, Volume, Window

VERSION = 1
MOST_PACKING = 2000  # deflate packs about 1000 to 1 at best


def write_hdf5(target: Path | IO[bytes], volume: Volume, blocks: Blocks) -> None:
    """Write without time stamps, so that equal arrays give equal bytes."""
    with h5py.File(target, "w") as file:
        file.attrs["helicoid_format"] = VERSION
        data = file.create_dataset("data", volume.shape, volume.dtype, track_times=False)
        for window, values in blocks:
            data[window] = values
        _describe(data, volume.label, volume.unit)
        for number, (axis, size) in enumerate(zip(volume.axes, volume.shape, strict=True)):
            name = re.sub(r"\W+", "_", axis.label, flags=re.ASCII).strip("_").lower()
            while not name or name in file:
                name += f"axis{number}"
            places = axis.origin + axis.step * np.arange(size, dtype=np.float64)
            scale = file.create_dataset(name, data=places, track_times=False)
            scale.attrs.update(origin=float(axis.origin), step=float(axis.step))
            _describe(scale, axis.label, axis.unit)
            if axis.crs:
                scale.attrs["crs"] = axis.crs
            scale.make_scale(name)
            data.dims[number].attach_scale(scale)


def read_hdf5(source: Path | IO[bytes], name: str) -> Field:
    """Read an array file; `name` is what to call it in errors."""
    with _opened(source, name) as data:
        return Field(data[()], _axes(data), *_description(data))


def open_hdf5(path: Path) -> Volume:
    """Open an array file, to read it in windows."""

    def read(window: Window) -> Array:
        with _opened(path, str(path)) as data:
            return np.asarray(data[window])

    with _opened(path, str(path)) as data:
        return Volume(data.shape, _axes(data), data.dtype, read, *_description(data))


@contextmanager
def _opened(source: Path | IO[bytes], name: str) -> Iterator[h5py.Dataset]:
    try:
        with h5py.File(source, "r") as file:
            yield _checked_array(file, name)
    except (OSError, KeyError, RuntimeError, TypeError) as error:
        cause = "is cut short" if "truncated" in str(error) else "is damaged, or is not HDF5"
        raise ValueError(f"{name} {cause}") from error


def _checked_array(file: h5py.File, name: str) -> h5py.Dataset:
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


def _axes(data: h5py.Dataset) -> list[Axis]:
    """The axes of an array in an open file."""
    axes = []
    for scale in (dimension[0] for dimension in data.dims):
        origin, step = float(scale.attrs["origin"]), float(scale.attrs["step"])
        axes.append(Axis(origin, step, *_description(scale), str(scale.attrs.get("crs", ""))))
    return axes


def _describe(dataset: Any, label: str, unit: str) -> None:
    dataset.attrs.update(
        {key: text for key, text in [("long_name", label), ("units", unit)] if text}
    )


def _description(dataset: Any) -> tuple[str, str]:
    return str(dataset.attrs.get("long_name", "")), str(dataset.attrs.get("units", ""))
