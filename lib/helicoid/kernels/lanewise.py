"""Arithmetic between two runs, lane by lane, for solving many small systems side by side."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import intrinsic

from helicoid.kernels.jit import inlined
from helicoid.kernels.simd import LANES, load, store

PAIR = 2 * LANES  # a run of complex numbers is its real parts, and then its imaginary ones


def _operation(instruction: str) -> Callable[[Any, Any], Any]:
    def typed(typing: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return getattr(builder, instruction)(*arguments)

        return first(first, first), emit

    typed.__name__ = typed.__qualname__ = instruction
    operation: Callable[[Any, Any], Any] = intrinsic(typed)
    return operation


plus, minus, times = map(_operation, ("fadd", "fsub", "fmul"))


@inlined
def pairs(count: int, like: Any) -> Any:
    """Zeros for so many runs of complex numbers, placed so that none straddles a line of cache."""
    room = np.zeros(count * PAIR + LANES, like.dtype)
    skip = -np.int64(room.ctypes.data) % 64 // room.itemsize
    return room[skip : skip + count * PAIR].reshape(count, 2, LANES)


@inlined
def load_pair(array: Any, number: int) -> Any:
    """The real and the imaginary parts of a run of complex numbers, by its flat number."""
    return load(array, number * PAIR), load(array, number * PAIR + LANES)


@inlined
def store_pair(array: Any, number: int, real: Any, imag: Any) -> None:
    """The inverse of `load_pair`."""
    store(array, number * PAIR, real)
    store(array, number * PAIR + LANES, imag)


@inlined
def product(a: Any, b: Any, c: Any, d: Any) -> Any:
    """(a + ib)(c + id)."""
    return minus(times(a, c), times(b, d)), plus(times(a, d), times(b, c))


@inlined
def conjugate_product(a: Any, b: Any, c: Any, d: Any) -> Any:
    """(a + ib)(c - id)."""
    return plus(times(a, c), times(b, d)), minus(times(b, c), times(a, d))
