"""Matrices and the operators of other libraries, taken wherever one of ours goes."""

import math
from itertools import pairwise
from typing import Any

import numpy as np

from helicoid.arguments import finite
from helicoid.arrays import Array, Shape
from helicoid.operators.base import Chain, Operator
from helicoid.operators.elementary import Identity, Matrix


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
