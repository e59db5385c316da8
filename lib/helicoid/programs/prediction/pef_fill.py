"""Restore NaN samples with a prediction-error filter, learned or given.

With --seed the gaps get random detail of the data's own spectrum and strength: one of many fills
that could be true, and no prediction. With --precondition the fill is white noise divided by a
given filter, as in Claerbout's textbook; it crosses a large hole in fewer steps, but only one way.

Example:
    helicoid pef-fill holes.h5 --shape 3 5 -o filled.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prediction.one_way import fill_by_division
from helicoid.methods.prediction.two_stage import fill_two_stage, fill_with_filter
from helicoid.programs.machinery.filters import as_filter
from helicoid.programs.machinery.solving import Iterations, Snapshots, solved


def run(
    data: Field,
    *,
    shape: Annotated[list[int] | None, "the box of the filter to learn; chosen by default"] = None,
    filter: Annotated[Field | None, "or a filter from `helicoid pef`"] = None,
    scales: Annotated[list[int] | None, "apply that filter stretched by each of these"] = None,
    seed: Annotated[int | None, "make a random realization"] = None,
    precondition: Annotated[bool, "divide by that filter, which must be stable"] = False,
    pad: Annotated[int, "with --precondition, start so many slices before the first"] = 0,
    texture: Annotated[
        Field | None, "with --precondition, coloured noise for a realization"
    ] = None,
    iterations: Iterations = 200,
    snapshots: Snapshots = False,
) -> Field:
    if precondition and (filter is None or scales or seed is not None):
        raise ValueError("--precondition needs a --filter, and takes no --scales or --seed")
    if not precondition and (pad or texture is not None):
        raise ValueError("--pad and --texture need --precondition")
    if filter is None:
        if scales or snapshots:
            raise ValueError("--scales and --snapshots need a --filter")
        return data.like(fill_two_stage(data.values, shape, iterations=iterations, seed=seed))
    if shape:
        raise ValueError("give either --shape or --filter")
    kept = range(iterations + 1) if snapshots else ()
    if precondition:
        solution = fill_by_division(
            data.values,
            as_filter(filter),
            iterations=iterations,
            pad=pad,
            texture=None if texture is None else texture.values,
            snapshots=kept,
        )
        return solved(solution, data)
    solution = fill_with_filter(
        data.values,
        as_filter(filter),
        iterations=iterations,
        scales=scales or [1],
        seed=seed,
        snapshots=kept,
    )
    return solved(solution, data)
