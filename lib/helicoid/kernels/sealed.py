"""Numba's cache, made safe against damage. Only this file uses numba's private names."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys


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


class SealedCache(FunctionCache):
    """A function's cache, in a folder of our choice."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        # Numba reads this setting once, here.
        settings: Any = numba.config
        usual, settings.CACHE_DIR = settings.CACHE_DIR, str(folder.absolute())
        try:
            super().__init__(function)
        finally:
            settings.CACHE_DIR = usual
        if not Path(self.cache_path).is_relative_to(folder.absolute()):
            raise RuntimeError(
                "numba keeps it elsewhere, where an edit to a callee would be missed"
            )
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all that it can compile, with SciPy's linear algebra, which takes
        # a third of a small command's time. Compiled code needs only the memory allocator.
        with suppress(AttributeError, TypeError):
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # no room, a damaged name in the index, or another numba
            super().save_overload(signature, compiled)
