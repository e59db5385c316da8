"""Arithmetic on arrays in Python's notation. It reaches the functions listed here, and no more."""

import ast
import operator
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from helicoid.arrays import Array


def _norm(x: Array, axis: Any = None) -> Any:
    return np.sqrt(np.sum(np.abs(x) ** 2, axis))


def _correlation(x: Array, y: Array) -> Any:
    x, y = x - np.mean(x), y - np.mean(y)
    return np.sum((x * np.conj(y)).real) / (_norm(x) * _norm(y))


def _diff(a: Any, n: Any = 1, axis: Any = -1, *ends: Any, **named_ends: Any) -> Any:
    """NumPy's, which would go on taking differences long after nothing is left."""
    most = np.size(a) + sum(map(np.size, [*ends, *named_ends.values()])) + 2
    return np.diff(a, min(n, most), axis, *ends, **named_ends)


def _unwrapped(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Arithmetic that turns to floating point where integers would wrap around."""

    def apply(x: Any, y: Any) -> Any:
        result = operation(x, y)
        if np.asarray(result).dtype.kind not in "iu":
            return result
        wide = operation(x, y, dtype=np.float64)
        return result if np.all(np.abs(wide) < 2**62) else wide

    return apply


_FROM_NUMPY = (
    "abs all angle any arctan arctan2 argmax argmin clip concatenate conj cos cumsum exp flip "
    "floor hypot imag isin isnan log log10 max maximum mean median min minimum nanmax nanmean "
    "nanmedian nanmin nanstd nansum percentile ravel real reshape rint roll shape sign sin size "
    "sort sqrt stack std sum tan tanh transpose var where"
)
FUNCTIONS: dict[str, Callable[..., Any]] = {name: getattr(np, name) for name in _FROM_NUMPY.split()}
FUNCTIONS |= {
    "count": np.count_nonzero,
    "diff": _diff,
    "known": lambda x: ~np.isnan(x),
    "norm": _norm,
    "rms": lambda x, axis=None: np.sqrt(np.mean(np.abs(x) ** 2, axis)),
    "misfit": lambda truth, estimate: _norm(estimate - truth) / _norm(truth),
    "snr": lambda truth, estimate: 20 * np.log10(_norm(truth) / _norm(estimate - truth)),
    "correlation": _correlation,
}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: _unwrapped(np.add),
    ast.Sub: _unwrapped(np.subtract),
    ast.Mult: _unwrapped(np.multiply),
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
        # The mean of nothing is NaN, like any other undefined value, and needs no warning.
        with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
            tree = ast.parse(expression.strip(), mode="eval")
            return np.asarray(_value(tree.body, {"pi": np.pi, "nan": np.nan, **names}))
    except MemoryError:
        raise
    except Exception as error:  # NumPy has many ways to refuse an argument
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
