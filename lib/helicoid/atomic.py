"""Files that appear whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PARTIAL = ".partial-"  # how the name of an unfinished file starts


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary name beside `path`, with the same suffix, and rename it on success."""
    final = Path(path)
    if final.exists() and not (final.is_file() or final.is_dir()):
        yield final  # a device or a pipe must stay what it is
        return
    final = final.resolve() if final.is_symlink() else final
    if not final.parent.is_dir():
        raise FileNotFoundError(f"cannot write {final}: there is no folder {final.parent}")
    partial = final.with_name(f"{PARTIAL}{secrets.token_hex(4)}{final.suffix}")
    try:
        yield partial
        partial.replace(final)
    except OSError as error:
        if not error.errno or error.filename not in (None, str(partial)):
            raise
        raise OSError(error.errno, os.strerror(error.errno), str(final)) from error
    finally:
        partial.unlink(missing_ok=True)


def write_whole(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Replace a file with these bytes, or with this text in UTF-8."""
    with replacing(path) as partial:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
