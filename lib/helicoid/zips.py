"""Zip files that have the same bytes each time."""

import io
import os
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO

from helicoid.atomic import replacing

Content = bytes | Path | None
"""A file's bytes, the file itself, or None for a folder."""


def write_zip(path: str | os.PathLike[str], members: Mapping[str, Content]) -> None:
    """Replace a zip file."""
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as partial, partial.open("wb") as file:
        _pack(file, members)


def zipped(members: Mapping[str, Content]) -> bytes:
    """The bytes of a zip file."""
    file = io.BytesIO()
    _pack(file, members)
    return file.getvalue()


def _pack(file: BinaryIO, members: Mapping[str, Content]) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in sorted(members.items(), key=lambda pair: pair[0]):
            entry = zipfile.ZipInfo(f"{name}/" if content is None else name)  # dated 1980
            runs = isinstance(content, Path) and content.stat().st_mode & 0o100
            mode = 0o40755 if content is None else 0o100755 if runs else 0o100644
            entry.create_system, entry.external_attr = 3, mode << 16  # as Unix has them
            entry.compress_type = zipfile.ZIP_STORED if content is None else zipfile.ZIP_DEFLATED
            if isinstance(content, Path):
                entry.file_size = content.stat().st_size  # so that one over 4 GB is allowed for
                with content.open("rb") as source, archive.open(entry, "w") as target:
                    shutil.copyfileobj(source, target)
            else:
                archive.writestr(entry, content or b"")
