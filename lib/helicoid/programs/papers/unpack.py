"""Unpack a zip or tar file into a new folder, or copy a file as it is.

Example:
    helicoid unpack survey.zip -o survey
"""

import os
import shutil
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Annotated

from helicoid.atomic import PARTIAL, replacing


def run(
    packed: Annotated[Path, "the file"],
    *,
    output: Annotated[Path, "the folder, which must not exist; or the copy"],
    whole: Annotated[bool, "copy the file, and do not unpack it"] = False,
) -> None:
    if whole:
        with replacing(output) as partial:
            shutil.copyfile(packed, partial)
        return
    if os.path.lexists(output):
        raise ValueError(f"{output} exists already; choose another name")
    with tempfile.TemporaryDirectory(prefix=PARTIAL, dir=output.parent) as scratch:
        folder = Path(scratch, "files")
        folder.mkdir()
        try:
            _extract(packed, folder)
        except (tarfile.TarError, zipfile.BadZipFile, EOFError, RuntimeError) as error:
            raise ValueError(f"{packed} cannot be unpacked: {error}") from None
        folder.rename(output)


def _extract(packed: Path, folder: Path) -> None:
    """No member may land outside the folder, and all must fit on the disk."""

    def check(size: int) -> None:
        if size > shutil.disk_usage(folder).free:
            raise ValueError(f"there is no room for the {size / 1e9:.3g} GB in {packed}")

    if tarfile.is_tarfile(packed):
        with tarfile.open(packed) as tar:
            check(sum(member.size for member in tar))
            tar.extractall(folder, filter="data")
    elif zipfile.is_zipfile(packed):
        with zipfile.ZipFile(packed) as archive:
            check(sum(member.file_size for member in archive.infolist()))
            archive.extractall(folder)
    else:
        raise ValueError(f"{packed} is neither a zip nor a tar file")
