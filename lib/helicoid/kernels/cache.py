"""The disk cache of compiled kernels. It only saves time, so no fault in it may stop a run."""

import os
import tempfile
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

from filelock import FileLock
from platformdirs import user_cache_path


def keep_on_disk(compiled: Any, version: str) -> None:
    """Give a numba function a cache in the folder of this version, if that can be written.

    One process compiles while the others wait for its result. This also keeps two of them from
    saving different signatures under one file name.
    """
    folder = _folder(version)
    if folder is None:
        return
    try:
        from helicoid.kernels.sealed import SealedCache

        compiled._cache = SealedCache(compiled.py_func, folder)
    except Exception:  # a newer numba has changed its private names, so each process compiles
        return
    compile_, path = compiled.compile, folder / f"{compiled.__name__}.lock"

    def in_turn(signature: Any) -> Any:
        with ExitStack() as held:
            with suppress(OSError, NotImplementedError):  # some file systems have no locks
                held.enter_context(FileLock(path))  # anew, since a fork may not use its parent's
            return compile_(signature)

    compiled.compile = in_turn


@cache
def _folder(version: str) -> Path | None:
    """A folder outside the package, which may be read-only."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("helicoid"))
    folder = root / "kernels" / version
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder
