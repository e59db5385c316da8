"""The flags that iterative commands share, and their results as arrays."""

from typing import Annotated

from helicoid.io.field import Axis, Field
from helicoid.programs.machinery.command import Output
from helicoid.solvers.problem import Solution

Iterations = Annotated[int, "the most iterations to run"]
Snapshots = Annotated[
    bool, "write the model at the start and after every iteration, along a new first axis"
]
DataSpace = Annotated[
    bool, "regularize in data space, as [L P, ε I]: the same end, by other iterates"
]
History = Annotated[Output | None, "also write the residual's norm at each iteration here"]
ITERATION = Axis(label="Iteration")


def solved(solution: Solution, like: Field, history: Output | None = None) -> Field:
    """The model, or its snapshots if there are any, on the axes of `like`."""
    if history:
        history.field = Field(solution.residual_norms, [ITERATION], "Residual norm")
    if len(solution.snapshots):
        return Field(solution.snapshots, (ITERATION, *like.axes), like.label, like.unit)
    return like.like(solution.model)
