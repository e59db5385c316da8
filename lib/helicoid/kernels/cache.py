"""The disk cache of compiled kernels. It only saves time, so no fault in it may stop a run."""

import os
import pickle
import tempfile
import zlib
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from platformdirs import user_cache_path


class _SealedFiles(IndexDataCacheFile):
    """Numba's files, in which a damaged entry counts as absent and is replaced.

    An entry holds a checksum, since damaged machine code would load and then crash. It also holds
    its key, since a full disk can leave a new index that points at an old entry.
    """

    def save(self, key: Any, data: Any) -> None:
        content = self._dump((key, data))
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # unpickling damaged bytes can raise anything
            checksum, content = super().load(key)
            if checksum == zlib.crc32(content):
                stored_key, data = pickle.loads(content)
                return data if stored_key == key else None
        return None

    def _load_index(self) -> Any:
        with suppress(Exception):
            return dict(super()._load_index())
        return {}


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        # Numba reads this setting once, here.
        settings: Any = numba.config
        usual, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            settings.CACHE_DIR = usual
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it can compile, with SciPy's linear algebra, which takes
        # a third of a small command's time. Compiled code needs only the memory allocator.
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, ValueError):  # no room, or a damaged name in the index
            super().save_overload(signature, compiled)


def keep_on_disk(compiled: Any, version: str) -> None:
    """Give a numba function a cache in the folder of this version, if that can be written.

    One process compiles while the others wait for its result. This also keeps two of them from
    saving different signatures under one file name.
    """
    folder = _folder(version)
    if folder is None:
        return
    compiled._cache = _Cache(compiled.py_func, folder)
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
