"""Compile kernels to the same bits on every CPU, with a disk cache that cannot go stale."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, without `fastmath`, so that arithmetic keeps its written order."""
    folder = _cache_root() / _digest(function.__module__)
    folder.mkdir(exist_ok=True)
    # Numba reads this setting once, when it wraps the function.
    settings: Any = numba.config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, str(folder)
    try:
        compiled: Any = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        settings.CACHE_DIR = usual
    if not settings.DISABLE_JIT:
        compiled.compile = _in_turn(compiled.compile, folder / f"{function.__name__}.lock")
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a small helper into each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, error_model="numpy")(function))


def _in_turn(compile_: Callable[[Any], Any], path: Path) -> Callable[[Any], Any]:
    """Let one process compile while the others wait for its result.

    This also keeps two of them from saving different signatures under one file name.
    """

    def locked(signature: Any) -> Any:
        with FileLock(path):  # a new one each time, since a fork may not use its parent's
            return compile_(signature)

    return locked


@cache
def _digest(name: str) -> str:
    """Hash a module with the kernel modules it imports; numba itself watches only the one file."""
    module = sys.modules[name]
    homes = {
        value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        for value in vars(module).values()
    }
    package = name.rpartition(".")[0] + "."
    used = sorted(home for home in homes - {name} if home and home.startswith(package))
    source = Path(module.__file__ or "").read_bytes() + Path(__file__).read_bytes()
    return hashlib.sha256(source + "".join(map(_digest, used)).encode()).hexdigest()[:16]


@cache
def _cache_root() -> Path:
    """A folder outside the package, which may be read-only."""
    folder = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("helicoid")) / "kernels"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="helicoid-kernels-"))
    return folder
