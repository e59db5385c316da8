"""NumPy's own files. Nothing in them is ever unpickled."""

import io
import zipfile
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from helicoid.io.field import Field
from helicoid.io.raw import open_raw, write_raw
from helicoid.io.volumes import Blocks, Volume

LONGEST_HEADER = 1 << 16  # NumPy makes room for any length that a damaged header claims


def open_npy(path: Path) -> Volume:
    """Open a `.npy` file, once its header has been checked against its size."""
    with path.open("rb") as stream, io.BytesIO(stream.read(LONGEST_HEADER)) as file:
        try:
            first = npy.read_magic(file) == (1, 0)
            read_header = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
            shape, transposed, dtype = read_header(file)
        except Exception as error:  # NumPy's header parser raises many kinds
            raise ValueError(f"{path} is cut short, or is not a .npy file") from error
        skip = file.tell()
    if dtype.kind not in "biufc":
        raise ValueError(f"{path} holds no plain array of numbers, but {dtype}")
    if not transposed:
        return open_raw(path, shape or (1,), dtype, skip)
    return Volume.of(Field(open_raw(path, shape[::-1], dtype, skip).field().values.T.copy()))


def write_npy(path: Path, volume: Volume, blocks: Blocks) -> None:
    """Write a `.npy` file block by block."""
    header, shape = io.BytesIO(), tuple(map(int, volume.shape))
    description = {"descr": volume.dtype.str, "fortran_order": False, "shape": shape}
    npy.write_array_header_1_0(header, description)
    write_raw(path, header.getvalue(), shape, volume.dtype, blocks)


def read_npz(path: Path, key: str | None) -> Field:
    """Read the array named `key` from an archive, or its only one."""
    if not zipfile.is_zipfile(path):
        raise ValueError(f"{path} is cut short, or is not an .npz archive")
    with np.load(path, allow_pickle=False) as archive:
        key = archive.files[0] if key is None and len(archive.files) == 1 else key
        if key not in archive.files:
            raise ValueError(f"{path} holds {', '.join(archive.files)}; choose one with --key")
        return Field(archive[key])
