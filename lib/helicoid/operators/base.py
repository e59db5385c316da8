"""The operator type, and the algebra that builds new operators from others."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from itertools import pairwise
from numbers import Number
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Shape, ShapeLike, as_floating, as_shape
from helicoid.operators.vectors import combine, product


class Operator(ABC):
    """A linear map from arrays of `model_shape` to arrays of `data_shape`.

    `A @ x` applies it, `A.H` is its adjoint, and `A @ B`, `A + B` and `2 * A` are operators.
    The result has the precision of `x`. A flat `x` gives a flat result, as SciPy expects.
    An operator keeps work space, so share one between threads only with a lock.

    A subclass writes `forward` and `adjoint`. Each gets C-ordered arrays of the right shapes and
    of one type, must overwrite all of `out`, and must leave its input alone.
    """

    __array_ufunc__ = None  # makes NumPy's scalars defer to __rmul__

    def __init__(
        self, model_shape: ShapeLike, data_shape: ShapeLike, *, is_complex: bool = False
    ) -> None:
        self.model_shape = as_shape(model_shape)
        self.data_shape = as_shape(data_shape)
        self.is_complex = is_complex
        self._work: dict[tuple[Any, ...], Array] = {}

    @abstractmethod
    def forward(self, model: Array, out: Array) -> None:
        """Write A model into `out`."""

    @abstractmethod
    def adjoint(self, data: Array, out: Array) -> None:
        """Write A* data into `out`."""

    def scratch(self, shape: Shape, like: Array, slot: int = 0) -> Array:
        """Work space of the type of `like`, allocated on first use and kept."""
        key = (shape, like.dtype, slot)
        if key not in self._work:
            self._work[key] = np.zeros(shape, like.dtype)
        return self._work[key]

    def cast(self, values: Array, dtype: np.dtype, slot: int = 0) -> Array:
        """One of this operator's fixed arrays in another type, converted on first use and kept."""
        key = (dtype, slot)
        if key not in self._work:
            self._work[key] = np.ascontiguousarray(values, dtype)
        return self._work[key]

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
        return (self @ np.ravel(model)).reshape(-1)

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
        if isinstance(other, Operator):
            return Chain(self, other)
        model = as_floating(other)
        if self.is_complex:
            model = model.astype(np.result_type(model, np.complex64), copy=False)
        if model.shape not in (self.model_shape, self.shape[1:]):
            raise ValueError(f"{self} takes shape {self.model_shape}, not {model.shape}")
        out = np.empty(self.data_shape, model.dtype)
        self.forward(model.reshape(self.model_shape), out)
        return out if model.shape == self.model_shape else out.reshape(-1)

    def __add__(self, other: Operator) -> Operator:
        return Sum(self, other) if isinstance(other, Operator) else NotImplemented

    def __sub__(self, other: Operator) -> Operator:
        return self + -other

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
        self.operator = operator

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
