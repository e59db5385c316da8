"""Arithmetic on arrays in Python's notation. It reaches the functions listed here, and no more."""

import ast
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from helicoid.arrays import Array


def _norm(x: Array, axis: Any = None) -> Any:
    return np.sqrt(np.sum(np.abs(x) ** 2, axis))


def _correlation(x: Array, y: Array) -> Any:
    x, y = x - np.mean(x), y - np.mean(y)
    return np.sum((x * np.conj(y)).real) / (_norm(x) * _norm(y))


_FROM_NUMPY = (
    "abs all angle any arctan arctan2 argmax argmin clip concatenate conj cos cumsum diff exp flip "
    "floor hypot imag isin isnan log log10 max maximum mean median min minimum nanmax nanmean "
    "nanmedian nanmin nanstd nansum percentile ravel real reshape rint roll shape sign sin size "
    "sort sqrt stack std sum tan tanh transpose var where"
)
FUNCTIONS: dict[str, Callable[..., Any]] = {name: getattr(np, name) for name in _FROM_NUMPY.split()}
FUNCTIONS |= {
    "count": np.count_nonzero,
    "known": lambda x: ~np.isnan(x),
    "norm": _norm,
    "rms": lambda x, axis=None: np.sqrt(np.mean(np.abs(x) ** 2, axis)),
    "misfit": lambda truth, estimate: _norm(estimate - truth) / _norm(truth),
    "snr": lambda truth, estimate: 20 * np.log10(_norm(truth) / _norm(estimate - truth)),
    "correlation": _correlation,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.FloorDiv: np.floor_divide,
    ast.Mod: np.mod,
    ast.Pow: lambda x, y: (x * 1.0) ** np.asarray(y)[()],
    ast.BitAnd: np.logical_and,
    ast.BitOr: np.logical_or,
    ast.Invert: np.logical_not,
    ast.USub: operator.neg,
    ast.Lt: np.less,
    ast.LtE: np.less_equal,
    ast.Gt: np.greater,
    ast.GtE: np.greater_equal,
    ast.Eq: np.equal,
    ast.NotEq: np.not_equal,
}


def evaluate(expression: str, names: Mapping[str, Any]) -> Array:
    """The value of an expression, given its variables."""
    try:
        tree = ast.parse(expression.strip(), mode="eval")
        with np.errstate(all="ignore"):
            return np.asarray(_value(tree.body, {"pi": np.pi, "nan": np.nan, **names}))
    except (SyntaxError, TypeError, IndexError, ValueError, RecursionError) as error:
        raise ValueError(f"cannot compute {expression!r}: {error}") from None


def _value(node: ast.expr | None, names: Mapping[str, Any]) -> Any:
    match node:
        case None:
            return None
        case ast.Constant(value) if not isinstance(value, str | bytes):
            return value
        case ast.Name(name) if name in names:
            return names[name]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(operand, names))
        case ast.BinOp(left, op, right) | ast.Compare(left, [op], [right]) if (
            type(op) in _OPERATORS
        ):
            return _OPERATORS[type(op)](_value(left, names), _value(right, names))
        case ast.Call(ast.Name(name), arguments, keywords) if name in FUNCTIONS:
            options = {str(word.arg): _value(word.value, names) for word in keywords}
            return FUNCTIONS[name](*(_value(each, names) for each in arguments), **options)
        case ast.Subscript(array, index):
            return _value(array, names)[_value(index, names)]
        case ast.Slice(start, stop, step):
            return slice(*(_value(part, names) for part in (start, stop, step)))
        case ast.Tuple(items):
            return tuple(_value(item, names) for item in items)
        case ast.List(items):
            return [_value(item, names) for item in items]
    raise ValueError(f"{ast.unparse(node)} is not a known name, function or operation")
