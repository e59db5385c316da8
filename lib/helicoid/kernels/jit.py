"""Compile kernels to the same bits on every CPU, with a disk cache that cannot go stale."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba

from helicoid.kernels.cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, without `fastmath`, so that arithmetic keeps its written order."""
    compiled = numba.njit(nogil=True, error_model="numpy")(function)
    if compiled is not function:  # as it is under NUMBA_DISABLE_JIT
        keep_on_disk(compiled, _digest(function.__module__))
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a small helper into each kernel that calls it."""
    return cast(Function, numba.njit(forceinline=True, error_model="numpy")(function))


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
