"""The checks on what enters a public function, which its annotations ask for.

Under `checked`, an `int` must be whole, a `float` finite unless its default is infinite, and one of
our classes an instance of it. In an array a masked sample becomes NaN. The aliases here ask for
more. Every refusal names the argument.
"""

import inspect
import math
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial, wraps
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, cast, get_args, get_origin

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask, as_mask, as_numbers, as_whole, unmasked

Check = Callable[[Any, str], Any]
"""Takes a value and its name, and returns the value to use."""
Function = TypeVar("Function", bound=Callable[..., Any])


def whole(value: Any, name: str) -> Any:
    """One whole number. A float that is one but for rounding, such as 0.172 / 0.004, will do."""
    if isinstance(value, int | np.integer):
        return value
    if np.ndim(value):
        raise TypeError(f"{name} must be one whole number, not several")
    return int(as_whole(value, name))


def count(value: Any, name: str) -> Any:
    """A whole number from 0 up."""
    if (number := whole(value, name)) < 0:
        raise ValueError(f"{name} must be 0 or more, and cannot be {number}")
    return number


def _limit(value: Any, name: str) -> Any:
    return value if isinstance(value, float) and value == math.inf else count(value, name)


def samples(values: Any, name: str, *, nan: bool = True, infinity: bool = True) -> Any:
    """One or more numbers, with NaN for masked ones. What has no mask comes back as it is."""
    if type(values) is float and math.isfinite(values):
        return values
    values = unmasked(values)
    array = as_numbers(values, name)
    if not array.size:
        raise ValueError(f"{name} cannot be empty")
    if (nan and infinity) or array.dtype.kind not in "fc":
        return values
    if not np.isfinite(array).all():
        if not nan and np.isnan(array).any():
            raise ValueError(f"{name} must be finite, with nothing missing (NaN or masked)")
        if not infinity and np.isinf(array).any():
            advice = "; mark missing samples with NaN" if nan else ""
            raise ValueError(f"{name} must be finite, and cannot hold infinity{advice}")
    return values


finite = partial(samples, nan=False, infinity=False)
_not_nan = partial(samples, nan=False)

Count = Annotated[int, count]
Limit = Annotated[int, _limit]
"""A count, or infinity for no limit."""
Bound = Annotated[float, _not_nan]
"""A number that may be infinite."""
Samples = Annotated[ArrayLike, samples]
"""An array that is not empty."""
Gappy = Annotated[ArrayLike, partial(samples, infinity=False)]
"""Samples that are finite or missing."""
Unbroken = Annotated[ArrayLike, _not_nan]
"""Samples of which none is missing."""
Finite = Annotated[ArrayLike, finite]
Whole = Annotated[ArrayLike, lambda values, name: as_whole(samples(values, name), name)]
Flags = Annotated[ArrayLike, as_mask]
Maskable = Annotated[ArrayLike, lambda values, name: values]
"""An array that keeps its mask, for a function that deals with it."""


def checked(function: Function) -> Function:
    """Check and convert each argument as its annotation says, before the call."""

    @cache
    def plan() -> tuple[list[str], str, dict[str, Check]]:
        found = inspect.signature(function, eval_str=True).parameters.values()
        placed = [each.name for each in found if each.kind == each.POSITIONAL_OR_KEYWORD]
        rest = next((each.name for each in found if each.kind == each.VAR_POSITIONAL), "")
        return placed, rest, {each.name: check_for(each.annotation, each.default) for each in found}

    @wraps(function)
    def call(*given: Any, **named: Any) -> Any:
        placed, rest, checks = plan()
        names = placed + [rest] * (len(given) - len(placed))
        return function(
            *[
                checks.get(key, _as_is)(value, key)
                for key, value in zip(names, given, strict=False)
            ],
            **{key: checks.get(key, _as_is)(value, key) for key, value in named.items()},
        )

    call.__signature__ = _plain_signature(function)  # type: ignore[attr-defined]
    return cast(Function, call)


class _Named(partial[Any]):
    """A function that prints as its name, and not as its address."""

    def __repr__(self) -> str:
        return self.func.__name__

    __name__ = property(__repr__)


def _plain_signature(function: Callable[..., Any]) -> inspect.Signature:
    """What `help` shows. The annotations are checks, so the docstring gives the types instead."""
    plain = []
    for each in inspect.signature(function).parameters.values():
        default = _Named(each.default) if inspect.isfunction(each.default) else each.default
        plain.append(each.replace(annotation=each.empty, default=default))
    return inspect.Signature(plain)


def _as_is(value: Any, name: str) -> Any:
    return value


def check_for(kind: Any, default: Any = None) -> Check:
    """The check that an annotation asks for."""
    origin, parts = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return cast(Check, parts[-1])
    if kind in (ArrayLike, ArrayLike | None, Array):
        return lambda values, name: unmasked(values)
    if kind == Mask:
        return as_mask
    if kind is int:
        return whole
    if kind is float:
        return _not_nan if default == math.inf else finite
    if origin in (Union, UnionType):
        return _either(parts)
    if origin in (Sequence, Collection, tuple):
        return partial(_each, check_for(parts[0]))
    if isinstance(kind, type) and kind.__module__.startswith("helicoid."):
        return getattr(kind, "_from_argument", partial(_instance, kind))
    return _as_is


def _either(kinds: tuple[Any, ...]) -> Check:
    """For `X | None`, and for `X | Sequence[X]` with or without None."""
    checks = [check_for(kind) for kind in kinds if kind is not NoneType]

    def check(value: Any, name: str) -> Any:
        if value is None and NoneType in kinds:
            return None
        if len(checks) > 2:
            return unmasked(value)
        # An array is a list of numbers, but it is a single matrix.
        several = isinstance(value, Sequence) or (kinds[0] in (int, float) and np.ndim(value))
        return checks[-1 if several else 0](value, name)

    return check


def _each(check: Check, values: Any, name: str) -> Any:
    if not isinstance(values, Iterable) or getattr(values, "ndim", 1) == 0:
        raise TypeError(f"{name} must be a list, not {type(values).__name__}")
    given = list(values)
    taken = [check(value, name) for value in given]
    if isinstance(values, Collection) and all(a is b for a, b in zip(given, taken, strict=True)):
        return values
    return tuple(taken) if isinstance(values, tuple) else taken


def _instance(kind: type, value: Any, name: str) -> Any:
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
    return value


def need_shape(name: str, values: ArrayLike, *shapes: tuple[int, ...]) -> None:
    """Refuse an array that has none of these shapes."""
    if np.shape(values) not in shapes:
        raise ValueError(f"{name} must have shape {shapes[0]}, not {np.shape(values)}")


def need_axes(**arrays: tuple[Any, str]) -> None:
    """Refuse arrays that lack their named axes, or that differ on an axis of one name.

    `need_axes(gather=(gather, "trace time"), offsets=(offsets, "trace"))` shows the form.
    A first or a last "..." stands for any further axes.
    """
    seen: dict[str, tuple[str, int]] = {}
    for name, (values, layout) in arrays.items():
        shape, axes = np.shape(values), layout.replace("...", "").split()
        if len(shape) < len(axes) or (len(shape) > len(axes) and "..." not in layout):
            raise ValueError(f"{name} must be [{layout.replace(' ', ', ')}], not of shape {shape}")
        sizes = shape[len(shape) - len(axes) :] if layout.startswith("...") else shape
        for axis, size in zip(axes, sizes, strict=False):
            other, n = seen.setdefault(axis, (name, size))
            if size != n:
                raise ValueError(f"{other} and {name} differ in {axis}: {n} and {size}")


def need_broadcast(**arrays: Any) -> None:
    """Refuse arrays that NumPy cannot broadcast together."""
    try:
        np.broadcast_shapes(*map(np.shape, arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {np.shape(values)}" for name, values in arrays.items())
        raise ValueError(f"these shapes do not fit one another: {shapes}") from None
