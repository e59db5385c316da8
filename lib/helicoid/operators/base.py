"""The operator type, and the algebra that builds new operators from others."""

from __future__ import annotations

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import wraps
from itertools import pairwise
from numbers import Number
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Shape, ShapeLike, as_floating, as_shape
from helicoid.operators.vectors import combine, product

_COMPLEX, _FLOATING = frozenset(map(np.dtype, "FD")), frozenset(map(np.dtype, "fdFD"))


class _WorkSpace(threading.local):
    """Arrays that each thread has to itself. A copy or a pickle starts with none."""

    def __init__(self) -> None:
        self.arrays: dict[tuple[Any, ...], Array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()


def _guarded(method: Callable[..., None], backward: bool) -> Callable[..., None]:
    """`forward` or `adjoint` behind a check of its arrays, since kernels check nothing."""

    def run(self: Operator, given: Array, out: Array) -> None:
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
        ):
            given, out = _conformed(self, given, source, out, target)
        method(self, given, out)

    # Callers may name the input, which is `model` one way and `data` the other.
    names = ("self", "data" if backward else "model", *run.__code__.co_varnames[2:])
    run.__code__ = run.__code__.replace(co_varnames=names)
    return wraps(method)(run)


def _conformed(
    operator: Operator, given: Array, source: Shape, out: Array, target: Shape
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


def _foreign() -> Any:
    """The module that adapts other libraries' operators, which builds on this one."""
    from helicoid.operators import foreign

    return foreign


class Operator(ABC):
    """A linear map from arrays of `model_shape` to arrays of `data_shape`.

    `A @ x` applies it, `A.H` is its adjoint, and `A @ B`, `A + B` and `2 * A` are operators.
    The result has the precision of `x`. A flat `x` gives a flat result, as SciPy expects.
    An operator copies the arrays that it is made from, and threads may share it.

    A subclass writes `forward` and `adjoint`. Each gets C-ordered arrays of the right shapes and
    of one type, must overwrite all of `out`, and must leave its input alone.
    """

    __array_ufunc__ = None  # makes NumPy's scalars defer to __rmul__
    is_shapeless = False  # true of an adapted matrix, which takes any shapes of its sizes

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        for name in ("forward", "adjoint"):
            if name in vars(cls) and cls.__module__.startswith("helicoid."):
                setattr(cls, name, _guarded(vars(cls)[name], name == "adjoint"))

    @staticmethod
    def _from_argument(value: Any, name: str) -> Any:
        """What `checked` makes of an argument that is annotated as an operator."""
        return value if isinstance(value, Operator) else _foreign().as_operator(value, name)

    def __init__(
        self, model_shape: ShapeLike, data_shape: ShapeLike, *, is_complex: bool = False
    ) -> None:
        self.model_shape = as_shape(model_shape)
        self.data_shape = as_shape(data_shape)
        self.is_complex = is_complex
        self._work = _WorkSpace()
        self._casts: dict[tuple[np.dtype, int], Array] = {}

    @abstractmethod
    def forward(self, model: Array, out: Array) -> None:
        """Write A model into `out`."""

    @abstractmethod
    def adjoint(self, data: Array, out: Array) -> None:
        """Write A* data into `out`."""

    def scratch(self, shape: Shape, like: Array, slot: int = 0) -> Array:
        """Work space of the type of `like`, allocated on first use and kept for this thread."""
        key, work = (shape, like.dtype, slot), self._work.arrays
        if key not in work:
            work[key] = np.zeros(shape, like.dtype)
        return work[key]

    def cast(self, values: Array, dtype: np.dtype, slot: int = 0) -> Array:
        """One of this operator's fixed arrays in another type, converted on first use and kept."""
        key = (dtype, slot)
        if key not in self._casts:
            self._casts[key] = np.ascontiguousarray(values, dtype)
        return self._casts[key]

    @property
    def H(self) -> Operator:
        """The adjoint: the conjugate transpose."""
        return Adjoint(self)

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns of the matrix that this stands for."""
        return math.prod(self.data_shape), math.prod(self.model_shape)

    @property
    def dtype(self) -> np.dtype:
        """The type in which SciPy's solvers should work."""
        return np.dtype(np.complex128 if self.is_complex else np.float64)

    def matvec(self, model: ArrayLike) -> Array:
        """Apply to a flat vector, for SciPy."""
        return (self @ as_floating(model).reshape(-1)).reshape(-1)

    def rmatvec(self, data: ArrayLike) -> Array:
        """Apply the adjoint to a flat vector, for SciPy."""
        return self.H.matvec(data)

    def dense(self) -> Array:
        """The matrix itself, for small problems and for checks."""
        return np.stack([self.matvec(unit) for unit in np.eye(self.shape[1])], axis=1)

    @overload
    def __matmul__(self, other: Operator) -> Operator: ...
    @overload
    def __matmul__(self, other: ArrayLike) -> Array: ...
    def __matmul__(self, other: Operator | ArrayLike) -> Operator | Array:
        if not isinstance(other, np.ndarray):
            if isinstance(other, Operator):
                return Chain(self, other)
            if _foreign().is_foreign(other):
                return Chain(self, _foreign().as_operator(other))
        model = as_floating(other)
        if self.is_complex:
            model = model.astype(np.result_type(model, np.complex64), copy=False)
        flat = model.shape != self.model_shape
        if flat and model.shape != self.shape[1:]:
            raise ValueError(f"{self} takes shape {self.model_shape}, not {model.shape}")
        out = np.empty(self.data_shape, model.dtype)
        self.forward(model.reshape(self.model_shape) if flat else model, out)
        return out.reshape(-1) if flat else out

    def __rmatmul__(self, other: Any) -> Operator:
        return Chain(self._from_argument(other, "the left factor"), self)

    def __add__(self, other: Operator) -> Operator:
        if isinstance(other, Number):
            return NotImplemented
        return Sum(self, self._from_argument(other, "each term"))

    __radd__ = __add__

    def __rsub__(self, other: Operator) -> Operator:
        return -self + other

    def __sub__(self, other: Operator) -> Operator:
        return self + -self._from_argument(other, "each term")

    def __neg__(self) -> Operator:
        return Scaled(self, -1.0)

    def __mul__(self, factor: complex) -> Operator:
        return Scaled(self, factor) if isinstance(factor, Number) else NotImplemented

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"{type(self).__name__}[{self.model_shape} to {self.data_shape}]"


class Adjoint(Operator):
    """A*, with the two directions of A exchanged."""

    def __init__(self, operator: Operator) -> None:
        super().__init__(operator.data_shape, operator.model_shape, is_complex=operator.is_complex)
        self.operator, self.is_shapeless = operator, operator.is_shapeless

    def forward(self, model: Array, out: Array) -> None:
        self.operator.adjoint(model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self.operator.forward(data, out)

    @property
    def H(self) -> Operator:
        return self.operator


class Scaled(Operator):
    """c A, for a number c."""

    def __init__(self, operator: Operator, factor: complex) -> None:
        self.operator, self.factor = operator, complex(factor)
        is_complex = operator.is_complex or self.factor.imag != 0
        super().__init__(operator.model_shape, operator.data_shape, is_complex=is_complex)
        self.is_shapeless = operator.is_shapeless

    def forward(self, model: Array, out: Array) -> None:
        self.operator.forward(model, out)
        _scale(out, self.factor)

    def adjoint(self, data: Array, out: Array) -> None:
        self.operator.adjoint(data, out)
        _scale(out, self.factor.conjugate())


def _scale(values: Array, factor: complex) -> None:
    if factor.imag:
        values[...] = product(values, np.array(factor, values.dtype))
    else:
        values.view(values.real.dtype)[...] *= factor.real


class Chain(Operator):
    """A B C ..., applied from the right."""

    def __init__(self, *factors: Operator) -> None:
        if any(factor.is_shapeless for factor in factors):
            factors = _foreign().linked(factors)
        for left, right in pairwise(factors):
            if left.model_shape != right.data_shape:
                raise ValueError(f"cannot apply {left} to the output of {right}")
        is_complex = any(factor.is_complex for factor in factors)
        super().__init__(factors[-1].model_shape, factors[0].data_shape, is_complex=is_complex)
        self.factors = factors

    def forward(self, model: Array, out: Array) -> None:
        for i in range(len(self.factors) - 1, 0, -1):
            between = self.scratch(self.factors[i].data_shape, out, i % 2)
            self.factors[i].forward(model, between)
            model = between
        self.factors[0].forward(model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        for i in range(1, len(self.factors)):
            between = self.scratch(self.factors[i].data_shape, out, i % 2)
            self.factors[i - 1].adjoint(data, between)
            data = between
        self.factors[-1].adjoint(data, out)


class Sum(Operator):
    """A + B."""

    def __init__(self, first: Operator, second: Operator) -> None:
        if second.is_shapeless:
            second = _foreign().shaped(second, first.model_shape, first.data_shape)
        elif first.is_shapeless:
            first = _foreign().shaped(first, second.model_shape, second.data_shape)
        if (first.model_shape, first.data_shape) != (second.model_shape, second.data_shape):
            raise ValueError(f"cannot add {first} and {second}")
        is_complex = first.is_complex or second.is_complex
        super().__init__(first.model_shape, first.data_shape, is_complex=is_complex)
        self.first, self.second = first, second

    def forward(self, model: Array, out: Array) -> None:
        other = self.scratch(self.data_shape, out)
        self.first.forward(model, out)
        self.second.forward(model, other)
        combine(1.0, other, 1.0, out)

    def adjoint(self, data: Array, out: Array) -> None:
        other = self.scratch(self.model_shape, out)
        self.first.adjoint(data, out)
        self.second.adjoint(data, other)
        combine(1.0, other, 1.0, out)
