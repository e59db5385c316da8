"""What stands between a caller and an operator's `forward` and `adjoint`."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from helicoid.arrays import Array, Shape, as_floating

_COMPLEX, _FLOATING = frozenset(map(np.dtype, "FD")), frozenset(map(np.dtype, "fdFD"))


def guarded(method: Callable[..., None], backward: bool) -> Callable[..., None]:
    """`forward` or `adjoint` behind a check of its arrays, since kernels check nothing."""

    def run(self: Any, given: Array, out: Array) -> None:
        source, target = self.model_shape, self.data_shape
        if backward:
            source, target = target, source
        if not (
            type(given) is type(out) is np.ndarray
            and given.shape == source
            and out.shape == target
            and given.dtype is out.dtype
            and out.dtype in (_COMPLEX if self.is_complex else _FLOATING)
            and given.flags.c_contiguous
            and out.flags.c_contiguous
            and given is not out
            and ((given.flags.owndata and out.flags.owndata) or not np.may_share_memory(given, out))
        ):
            given, out = _conformed(self, given, source, out, target)
        method(self, given, out)

    # Callers may name the input, which is `model` one way and `data` the other.
    names = ("self", "data" if backward else "model", *run.__code__.co_varnames[2:])
    run.__code__ = run.__code__.replace(co_varnames=names)
    return wraps(method)(run)


def _conformed(
    operator: Any, given: Array, source: Shape, out: Array, target: Shape
) -> tuple[Array, Array]:
    """A copy of the input and a view of the output, as `forward` and `adjoint` are promised."""
    given = as_floating(given)
    kinds = "FD" if operator.is_complex or np.iscomplexobj(given) else "fdFD"
    if not (out.dtype.char in kinds and out.dtype.isnative and out.flags.c_contiguous):
        kind = "complex" if kinds == "FD" else "float32, float64 or complex"
        raise ValueError(f"{operator} needs out to be {kind}, and in C order")
    for name, array, shape in (("its input", given, source), ("out", out, target)):
        if array.shape not in (shape, (math.prod(shape),)):
            raise ValueError(f"{operator} needs {name} of shape {shape}, not {array.shape}")
    return given.astype(out.dtype).reshape(source), np.asarray(out).reshape(target)


def forgiving(method: Callable[..., Any]) -> Callable[..., Any]:
    """A user's `forward` or `adjoint`, which may return its result, or add it to `out`."""

    @wraps(method)
    def run(self: Any, *arrays: Any, **named: Any) -> Any:
        if named:
            call = inspect.signature(method).bind(self, *arrays, **named)
            arrays, named = call.args[1:], call.kwargs
        if len(arrays) != 2 or not all(isinstance(each, np.ndarray) for each in arrays):
            return method(self, *arrays, **named)
        given, out = arrays
        if np.may_share_memory(given, out):
            given = given.copy()
        out.fill(0)
        result = method(self, given, out, **named)
        if out.any():
            return result
        name = f"{type(self).__name__}.{method.__name__}"
        if isinstance(result, np.ndarray | np.number | list):
            is_flat = np.ndim(result) <= 1 and np.size(result) == out.size
            if np.shape(result) != out.shape and not is_flat:
                raise ValueError(f"{name} returned shape {np.shape(result)}, not {out.shape}")
            np.copyto(out, np.reshape(result, out.shape), "same_kind")
        elif given.any():
            # Zero may be the right result. Another input tells that from no result at all.
            noise = np.random.default_rng(0).uniform(1, 2, given.shape).astype(given.dtype)
            probe = np.full_like(out, 7)
            method(self, noise, probe, **named)
            if (probe == 7).all():
                raise ValueError(f"{name} gave no result; write `out[...] = x`, not `out = x`")
        return result

    return run
