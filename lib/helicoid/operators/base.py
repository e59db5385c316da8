"""The operator type, and the algebra that builds new operators from ours and from matrices."""

from __future__ import annotations

import inspect
import math
import threading
from abc import ABC, abstractmethod
from functools import cached_property
from itertools import pairwise
from numbers import Number
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Samples, checked, finite
from helicoid.arrays import Array, Shape, ShapeLike, as_floating, as_shape
from helicoid.kernels import products
from helicoid.operators.guards import forgiving, guarded
from helicoid.operators.vectors import combine, product


class _WorkSpace(threading.local):
    """Arrays that each thread has to itself. A copy or a pickle starts with none."""

    def __init__(self) -> None:
        self.arrays: dict[tuple[Any, ...], Array] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ()


class Operator(ABC):
    """A linear map from arrays of `model_shape` to arrays of `data_shape`.

    ``A @ x`` applies it. ``A.H`` is its adjoint and ``A.T`` its transpose. ``A @ B``, ``A + B`` and
    ``2 * A`` are operators too. The result has the precision of ``x``, and a flat ``x`` gives a
    flat result, as SciPy expects. An operator copies the arrays that it is made from, and threads
    may share it.

    To make your own, write a subclass with `forward` and `adjoint`, and check it with `dot_test`.
    Each method gets C-ordered arrays of the right shapes and of one type. It writes its result into
    `out`, or returns it, and leaves its input unchanged.

    Parameters
    ----------
    model_shape : int or tuple of int
        The shape of the input.
    data_shape : int or tuple of int
        The shape of the output.
    is_complex : bool, optional
        Whether the matrix has complex entries.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.0.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Operator, dot_test
    >>> class Delay(Operator):
    ...     def forward(self, model, out):
    ...         out[0] = 0
    ...         out[1:] = model[:-1]
    ...     def adjoint(self, data, out):
    ...         out[:-1] = data[1:]
    ...         out[-1] = 0
    >>> Delay(3, 3) @ np.array([1.0, 2.0, 3.0])
    array([0., 1., 2.])
    >>> dot_test(Delay(3, 3)) < 1e-12
    True
    """

    __array_ufunc__ = None  # makes NumPy's scalars defer to __rmul__
    is_complex = False  # for a subclass that only sets its two shapes
    is_shapeless = False  # true of an adapted matrix, which takes any shapes of its sizes

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        for name in ("forward", "adjoint"):
            method: Any = vars(cls).get(name)
            if method and cls.__module__.startswith("helicoid."):
                setattr(cls, name, guarded(method, name == "adjoint"))
            elif inspect.isfunction(method):
                setattr(cls, name, forgiving(method))

    @staticmethod
    def _from_argument(value: Any, name: str) -> Any:
        """What `checked` makes of an argument that is annotated as an operator."""
        return value if isinstance(value, Operator) else as_operator(value, name)

    def __init__(
        self, model_shape: ShapeLike, data_shape: ShapeLike, *, is_complex: bool = False
    ) -> None:
        self.model_shape = as_shape(model_shape)
        self.data_shape = as_shape(data_shape)
        self.is_complex = is_complex

    @cached_property
    def _work(self) -> _WorkSpace:
        return _WorkSpace()

    @cached_property
    def _casts(self) -> dict[tuple[np.dtype, int], Array]:
        return {}

    @abstractmethod
    def forward(self, model: Array, out: Array) -> None:
        """Apply the operator, and write the result into `out`.

        Parameters
        ----------
        model : ndarray
            The input, of `model_shape`.
        out : ndarray
            The output, of `data_shape`. What it held is overwritten.
        """

    @abstractmethod
    def adjoint(self, data: Array, out: Array) -> None:
        """Apply the adjoint, and write the result into `out`.

        Parameters
        ----------
        data : ndarray
            The input, of `data_shape`.
        out : ndarray
            The output, of `model_shape`. What it held is overwritten.
        """

    def scratch(self, shape: Shape, like: Array, slot: int = 0) -> Array:
        """Work space of the type of `like`, allocated on first use and kept for this thread.

        Parameters
        ----------
        shape : tuple of int
            The shape of the work space.
        like : ndarray
            An array of the wanted type.
        slot : int, optional
            Tells apart several work spaces of one shape and type.

        Returns
        -------
        ndarray
            The work space, holding whatever was last written to it.
        """
        key, work = (shape, like.dtype, slot), self._work.arrays
        if key not in work:
            work[key] = np.zeros(shape, like.dtype)
        return work[key]

    def cast(self, values: Array, dtype: np.dtype, slot: int = 0) -> Array:
        """One of this operator's fixed arrays in another type, converted on first use and kept.

        Parameters
        ----------
        values : ndarray
            An array that never changes.
        dtype : dtype
            The wanted type.
        slot : int, optional
            Tells the arrays apart. Give each its own number.

        Returns
        -------
        ndarray
            The converted array.
        """
        key = (dtype, slot)
        if key not in self._casts:
            self._casts[key] = np.ascontiguousarray(values, dtype)
        return self._casts[key]

    @property
    def H(self) -> Operator:
        """The adjoint: the conjugate transpose."""
        return Adjoint(self)

    @property
    def T(self) -> Operator:
        """The transpose, with no conjugation. For a real operator it is the same as `H`."""
        return Conjugate(self.H) if self.is_complex else self.H

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns of the matrix that this stands for."""
        return math.prod(self.data_shape), math.prod(self.model_shape)

    @property
    def dtype(self) -> np.dtype:
        """The type in which SciPy's solvers should work."""
        return np.dtype(np.complex128 if self.is_complex else np.float64)

    def matvec(self, model: ArrayLike) -> Array:
        """Apply to a flat vector, for SciPy.

        Parameters
        ----------
        model : array_like
            A vector with one sample for each column of the matrix.

        Returns
        -------
        ndarray
            A vector with one sample for each row.
        """
        return (self @ as_floating(model).reshape(-1)).reshape(-1)

    def rmatvec(self, data: ArrayLike) -> Array:
        """Apply the adjoint to a flat vector, for SciPy.

        Parameters
        ----------
        data : array_like
            A vector with one sample for each row of the matrix.

        Returns
        -------
        ndarray
            A vector with one sample for each column.
        """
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
            if is_foreign(other):
                return Chain(self, as_operator(other))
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
            return NotImplemented if other else self  # `sum` starts from 0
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


class Conjugate(Operator):
    """The operator whose matrix is the complex conjugate of that of A."""

    def __init__(self, operator: Operator) -> None:
        super().__init__(operator.model_shape, operator.data_shape, is_complex=True)
        self.operator, self.is_shapeless = operator, operator.is_shapeless

    def forward(self, model: Array, out: Array) -> None:
        self.operator.forward(model.conj(), out)
        np.conjugate(out, out=out)

    def adjoint(self, data: Array, out: Array) -> None:
        self.operator.adjoint(data.conj(), out)
        np.conjugate(out, out=out)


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
            factors = linked(factors)
        for left, right in pairwise(factors):
            if left.model_shape != right.data_shape:
                raise ValueError(f"cannot apply {left} to the output of {right}")
        is_complex = any(factor.is_complex for factor in factors)
        super().__init__(factors[-1].model_shape, factors[0].data_shape, is_complex=is_complex)
        # Kept flat, so that a product built in a loop does not recurse.
        self.factors: list[Operator] = []
        for factor in factors:
            self.factors += factor.factors if isinstance(factor, Chain) else [factor]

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
            second = shaped(second, first.model_shape, first.data_shape)
        elif first.is_shapeless:
            first = shaped(first, second.model_shape, second.data_shape)
        if (first.model_shape, first.data_shape) != (second.model_shape, second.data_shape):
            raise ValueError(f"cannot add {first} and {second}")
        is_complex = first.is_complex or second.is_complex
        super().__init__(first.model_shape, first.data_shape, is_complex=is_complex)
        # Kept flat, so that a sum built in a loop does not recurse. a + b has the bits of b + a.
        if isinstance(second, Sum) and not isinstance(first, Sum):
            first, second = second, first
        self.terms: list[Operator] = (
            [*first.terms, second] if isinstance(first, Sum) else [first, second]
        )

    def forward(self, model: Array, out: Array) -> None:
        other = self.scratch(self.data_shape, out)
        self.terms[0].forward(model, out)
        for term in self.terms[1:]:
            term.forward(model, other)
            combine(1.0, other, 1.0, out)

    def adjoint(self, data: Array, out: Array) -> None:
        other = self.scratch(self.model_shape, out)
        self.terms[0].adjoint(data, out)
        for term in self.terms[1:]:
            term.adjoint(data, other)
            combine(1.0, other, 1.0, out)


class Identity(Operator):
    """Copy the model, into another shape if one is given.

    ::

        d = m

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    data_shape : int or tuple of int, optional
        The shape of the output, with as many samples. By default it is `shape`.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Identity
    >>> Identity((2, 2), 4) @ np.array([[1.0, 2.0], [3.0, 4.0]])
    array([1., 2., 3., 4.])
    """

    @checked
    def __init__(self, shape: ShapeLike, data_shape: ShapeLike | None = None) -> None:
        super().__init__(shape, shape if data_shape is None else data_shape)
        if self.shape[0] != self.shape[1]:
            raise ValueError(f"cannot reshape {self.model_shape} to {self.data_shape}")

    def forward(self, model: Array, out: Array) -> None:
        out[...] = model.reshape(out.shape)

    adjoint = forward  # type: ignore[assignment]


class Matrix(Operator):
    """Multiply by a dense matrix.

    ::

        d = M m

    It avoids BLAS, whose last bits vary with the CPU.

    Parameters
    ----------
    matrix : array_like
        M, with a row for each sample of the data.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.2.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Matrix
    >>> Matrix([[1.0, 2.0], [3.0, 4.0]]) @ np.array([1.0, 1.0])
    array([3., 7.])
    """

    @checked
    def __init__(self, matrix: Samples) -> None:
        self.matrix = as_floating(matrix).copy()
        if self.matrix.ndim != 2:
            raise ValueError(f"a matrix has two axes, not shape {self.matrix.shape}")
        rows, columns = self.matrix.shape
        super().__init__(columns, rows, is_complex=np.iscomplexobj(self.matrix))
        self._conjugate = self.matrix.conj() if self.is_complex else self.matrix

    def forward(self, model: Array, out: Array) -> None:
        out.fill(0)
        products.combine_rows(self.cast(self.matrix.T, out.dtype), model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        products.combine_rows(self.cast(self._conjugate, out.dtype, 1), data, out)


class Foreign(Operator):
    """Anything with `shape`, `dtype`, `matvec` and `rmatvec`. Its bits are its own affair."""

    def __init__(self, other: Any) -> None:
        rows, columns = other.shape
        # PyLops knows the shapes of the model and of the data.
        shapes = getattr(other, "dims", columns), getattr(other, "dimsd", rows)
        super().__init__(*shapes, is_complex=np.dtype(other.dtype).kind == "c")
        self.other = other

    def forward(self, model: Array, out: Array) -> None:
        self._apply(self.other.matvec, model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        self._apply(self.other.rmatvec, data, out)

    def _apply(self, product: Any, given: Array, out: Array) -> None:
        # A real operator may drop an imaginary part, and any may write to its input.
        apart = np.iscomplexobj(out) and not self.is_complex
        pairs = [(given.real, out.real), (given.imag, out.imag)] if apart else [(given, out)]
        for source, target in pairs:
            np.copyto(target, np.reshape(product(source.flatten()), out.shape), "same_kind")


def is_foreign(value: Any) -> bool:
    """Whether this is a sparse matrix, or an operator of SciPy's kind."""
    return not isinstance(value, Operator) and (
        hasattr(value, "rmatvec") or hasattr(value, "tocsr")
    )


def as_operator(value: Any, name: str = "operator") -> Operator:
    """One of our operators for a dense or a sparse matrix, or for SciPy's or PyLops' operator."""
    if isinstance(value, Operator):
        return value
    operator: Operator
    if not getattr(value, "clinear", True):
        raise TypeError(f"{name} is not linear in complex numbers, so it is no operator here")
    if hasattr(value, "offsets") and not is_foreign(value):
        raise TypeError(
            f"{name} must be an operator, not a {type(value).__name__}; make one with "
            "convolution(filter, shape), or with BankConvolution for a bank"
        )
    if is_foreign(value):
        from scipy.sparse.linalg import aslinearoperator

        operator = Foreign(
            value if hasattr(value, "rmatvec") else aslinearoperator(value.tocsr(copy=True))
        )
    elif np.ndim(value) == 2:
        operator = Matrix(finite(value, name))
    else:
        kind = f"an array of shape {np.shape(value)}" if np.ndim(value) else type(value).__name__
        raise TypeError(f"{name} must be an operator or a matrix, not {kind}")
    operator.is_shapeless = len(operator.model_shape) == len(operator.data_shape) == 1
    return operator


def shaped(operator: Operator, model: Shape | None = None, data: Shape | None = None) -> Operator:
    """A matrix knows only sizes, so it takes the shapes around it. Other operators keep theirs."""
    if not operator.is_shapeless:
        return operator
    (rows, columns), factors = operator.shape, [operator]
    if model and model != operator.model_shape and math.prod(model) == columns:
        factors.append(Identity(model, operator.model_shape))
    if data and data != operator.data_shape and math.prod(data) == rows:
        factors.insert(0, Identity(operator.data_shape, data))
    if len(factors) > 1:
        operator = Chain(*factors)
        operator.is_shapeless = True
    return operator


def linked(factors: tuple[Operator, ...]) -> tuple[Operator, ...]:
    """The factors of a product, with a change of shape wherever a matrix needs one."""
    links = [factors[0]]
    for left, right in pairwise(factors):
        loose = left.is_shapeless or right.is_shapeless
        if loose and left.model_shape != right.data_shape and left.shape[1] == right.shape[0]:
            links.append(Identity(right.data_shape, left.model_shape))
        links.append(right)
    return tuple(links)


def fitted(
    value: Any, name: str, model: Shape | None = None, data: Shape | None = None
) -> Operator:
    """`as_operator`, refused unless it takes the shape `model` and gives the shape `data`."""
    operator = shaped(as_operator(value, name), model, data)
    for verb, wanted, found in (
        ("take", model, operator.model_shape),
        ("give", data, operator.data_shape),
    ):
        if wanted and wanted != found:
            raise ValueError(f"the {name} must {verb} shape {wanted}, not {found}")
    return operator
