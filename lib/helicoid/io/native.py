"""The two files that every program reads and writes: HDF5 arrays, and NumPy's `.npy`."""

import io
import os
from pathlib import Path

import numpy as np

from helicoid.atomic import replacing
from helicoid.io.field import Field
from helicoid.io.hdf5 import read_hdf5, write_hdf5
from helicoid.io.npy import open_npy
from helicoid.io.volumes import Volume


def load(path: str | os.PathLike[str]) -> Field:
    """Read an HDF5 array or a `.npy` file. Nothing is ever unpickled.

    Parameters
    ----------
    path : str or path
        The name of the file.

    Returns
    -------
    Field
        The values and their axes.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.io import load
    >>> np.save("ones.npy", np.ones(3))
    >>> load("ones.npy").values
    array([1., 1., 1.])
    """
    with open(path, "rb") as file:
        start = file.read(6)
        if not file.seekable():
            return from_bytes(start + file.read(), str(path))
    if start.startswith(b"\x89HDF"):
        return read_hdf5(Path(path), str(path))
    if start != b"\x93NUMPY":
        raise ValueError(f"{path} is not an HDF5 or .npy array; bring it in with `helicoid read`")
    return open_npy(Path(path)).field()


def save(path: str | os.PathLike[str], field: Field) -> None:
    """Write `.npy`, which keeps no axes, if the name ends so, and otherwise an HDF5 array.

    Parameters
    ----------
    path : str or path
        The name of the file.
    field : Field
        The array and its axes.

    Examples
    --------
    >>> from helicoid.io import Field, load, save
    >>> save("depth.h5", Field([1.0, 2.0], unit="m"))
    >>> load("depth.h5").unit
    'm'
    """
    with replacing(path) as partial:
        if partial.suffix == ".npy":
            np.save(partial, field.values, allow_pickle=False)
        else:
            partial.write_bytes(to_bytes(field))


def to_bytes(field: Field) -> bytes:
    """An HDF5 array in memory, as it travels through a pipe."""
    buffer = io.BytesIO()
    write_hdf5(buffer, Volume.of(field), [((), field.values)])
    return buffer.getvalue()


def from_bytes(content: bytes, name: str) -> Field:
    """The inverse of `to_bytes`; `name` is what to call the source in errors."""
    if not content:
        raise ValueError(f"{name} is empty")
    return read_hdf5(io.BytesIO(content), name)
