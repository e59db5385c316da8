"""Reading the files of other software. Each reader is imported when it is needed."""

import gzip
import os
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import numpy as np

from helicoid.io.field import Field
from helicoid.io.native import load
from helicoid.io.raw import check_size, read_samples, sample_type
from helicoid.io.sep import read_sep
from helicoid.io.su import read_su

Format = Literal["array", "sep", "su", "r", "raw", "npz", "picture", "text"]
SUFFIXES: dict[Format, str] = {
    "array": ".h5 .hdf5 .npy",
    "sep": ".h .hh .rsf",
    "su": ".su",
    "r": ".rda .rdata",
    "raw": ".bin .raw .gz",
    "npz": ".npz",
    "picture": ".jpg .jpeg .png .tif .tiff",
    "text": ".txt .xyz",
}


def read(
    path: str | os.PathLike[str],
    format: Format | None = None,
    *,
    shape: Sequence[int] | None = None,
    dtype: str | None = None,
    key: str | None = None,
    columns: Sequence[int] | None = None,
) -> Field:
    """Read a file in any known format, told by its suffix unless given.

    Raw files need a `shape`, and are little-endian float32 unless `dtype` says otherwise; `dtype`
    also overrules a SEP header. `key` picks an object from an R or `.npz` file, and `columns` picks
    from a table, counting from 0.
    """
    path = Path(path)
    path.stat()  # so that a missing file is reported as that, whatever its name
    samples = sample_type(dtype) if dtype else None
    match format or _format_of(path):
        case "array":
            return load(path)
        case "sep":
            return read_sep(path, samples)
        case "su":
            return read_su(path)
        case "r":
            from helicoid.io.r_data import read_r

            return read_r(path, key)
        case "raw":
            return _read_raw(path, shape, samples or np.dtype("<f4"))
        case "npz":
            return _read_npz(path, key)
        case "picture":
            from PIL import Image

            with Image.open(path) as picture:
                return Field(np.asarray(picture.convert("F")))
        case "text":
            return Field(np.loadtxt(path, usecols=columns, ndmin=2))
    raise ValueError(f"there is no format {format!r}; there are {', '.join(SUFFIXES)}")


def _format_of(path: Path) -> Format:
    for name, suffixes in SUFFIXES.items():
        if path.suffix.lower() in suffixes.split():
            return name
    raise ValueError(f"cannot tell the format of {path} from its name; give --format")


def _read_raw(path: Path, shape: Sequence[int] | None, dtype: np.dtype) -> Field:
    if shape is None:
        raise ValueError(f"{path} has no header; give its --shape")
    if path.suffix != ".gz":
        return Field(read_samples(path, shape, dtype))
    try:
        content = gzip.decompress(path.read_bytes())
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"{path} is cut short, or is not gzip") from error
    check_size(len(content), shape, dtype, path)
    return Field(np.frombuffer(content, dtype).reshape(shape).astype(dtype.newbyteorder("=")))


def _read_npz(path: Path, key: str | None) -> Field:
    if not zipfile.is_zipfile(path):
        raise ValueError(f"{path} is cut short, or is not an .npz archive")
    with np.load(path, allow_pickle=False) as archive:
        key = archive.files[0] if key is None and len(archive.files) == 1 else key
        if key not in archive.files:
            raise ValueError(f"{path} holds {', '.join(archive.files)}; choose one with --key")
        return Field(archive[key])
