"""Compute an array from a formula in a, b, c, ..., which stand for the inputs.

x, y and z are the coordinates along the last, the second last and the third last axis of a.
Formulas have Python's arithmetic, comparisons and indexing, with & | ~ for logic; pi and nan; the
common NumPy functions, such as abs, sin, where, sum, median and stack; and also

    known(a)  count(a)  norm(a)  rms(a)  correlation(a, b)
    misfit(truth, estimate)    the error's norm over the truth's
    snr(truth, estimate)       the inverse of that, in dB

The work is in double precision and the result in single, which is the same on every CPU.

Example:
    helicoid calc "where(a == 0, nan, a - b)" depth.h5 trend.h5 -o residual.h5
"""

from string import ascii_lowercase
from typing import Annotated

import numpy as np

from helicoid.arrays import Array, single
from helicoid.io.field import Axis, Field
from helicoid.programs.machinery.expressions import evaluate


def run(
    formula: Annotated[str, "what to compute"],
    *inputs: Annotated[Field, "arrays; - or nothing is standard input"],
    label: Annotated[str | None, "what the result is; by default, what a is"] = None,
    unit: Annotated[str | None, "its unit; by default that of a, unless there is a label"] = None,
    double: Annotated[bool, "keep double precision"] = False,
) -> Field:
    values, first = compute(formula, inputs), inputs[0]
    unit = (first.unit if label is None else "") if unit is None else unit
    axes = _axes(values.shape, inputs)
    with np.errstate(over="ignore"):  # the command refuses to write an infinity
        values = values if double else single(values)
    return Field(values, axes, label or first.label, unit)


def compute(formula: str, inputs: tuple[Field, ...]) -> Array:
    """The formula's value on the inputs, in double precision."""
    names = {
        name: field.values.astype(np.result_type(field.values, np.float64))
        for name, field in zip(ascii_lowercase, inputs, strict=False)
    }
    for back, name in enumerate("xyz"[: len(inputs[0].shape)]):
        along = inputs[0].coordinates(-1 - back).reshape(-1, *[1] * back)
        names[name] = np.broadcast_to(along, inputs[0].shape)
    values = evaluate(formula, names)
    if values.dtype.kind not in "biufc":
        raise ValueError(f"{formula!r} gives no numbers")
    return values.astype(np.result_type(values, np.float64))


def _axes(shape: tuple[int, ...], inputs: tuple[Field, ...]) -> tuple[Axis, ...]:
    """The axes of an input of this shape; failing that, those of a whose sizes leave no doubt."""
    for field in inputs:
        if field.shape and field.shape == shape[-len(field.shape) :]:
            return (Axis(),) * (len(shape) - len(field.shape)) + field.axes
    first = inputs[0]
    unique = {
        n: a for n, a in zip(first.shape, first.axes, strict=True) if first.shape.count(n) == 1
    }
    return tuple(unique.get(size, Axis()) for size in shape)
