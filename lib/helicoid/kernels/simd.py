"""Runs of samples held in vector registers, for loops that LLVM cannot vectorize by itself.

A run has the same length on every CPU, and LLVM splits it to fit the registers, so the bits do not
depend on the machine. A run of complex samples is one plain sample. Nothing checks bounds.
These functions work only inside a kernel.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

LANES = 16


class _Run(types.Type):
    def __init__(self, sample: Any) -> None:
        self.sample = sample
        super().__init__(f"Run({sample})")


@register_model(_Run)
class _RunModel(models.PrimitiveModel):
    def __init__(self, manager: Any, run: _Run) -> None:
        super().__init__(manager, run, ir.VectorType(manager[run.sample].get_value_type(), LANES))


def _run_of(array: Any) -> Any:
    return array.dtype if isinstance(array.dtype, types.Complex) else _Run(array.dtype)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = signature.args[0]
    data = context.make_array(array)(context, builder, arguments[0]).data
    run = context.get_value_type(_run_of(array))
    return builder.bitcast(builder.gep(data, [arguments[1]]), run.as_pointer())


@intrinsic
def lanes(typing: Any, array: Any) -> Any:
    """The number of this array's samples in a run."""
    count = LANES if isinstance(_run_of(array), _Run) else 1
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, count)


@intrinsic
def zeros(typing: Any, array: Any) -> Any:
    """A run of zeros of the array's type."""
    run = _run_of(array)
    return run(array), lambda context, *_: cgutils.get_null_value(context.get_value_type(run))


@intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """The run of a C-ordered array that begins at a flat index."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _run_of(array)(array, types.intp), emit


@intrinsic
def store(typing: Any, array: Any, start: Any, run: Any) -> Any:
    """Write a run into a C-ordered array at a flat index."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, types.intp, _run_of(array)), emit


@intrinsic
def add_product(typing: Any, total: Any, factor: Any, run: Any) -> Any:
    """total + factor * run, for a single number as the factor, rounded after each operation."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not isinstance(run, _Run):
            return context.compile_internal(
                builder, lambda t, f, r: t + f * r, signature, arguments
            )
        start, number, samples = arguments
        index = ir.IntType(32)
        first = builder.insert_element(samples, number, index(0))
        spread = builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))
        return builder.fadd(start, builder.fmul(spread, samples))

    return run(run, run.sample if isinstance(run, _Run) else run, run), emit
