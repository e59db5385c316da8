"""Stack a gather along hyperbolas, or invert for the trace that models it.

Example:
    helicoid stack gather.h5 --velocity 1.5 --iterations 10 -o trace.h5
"""

from typing import Annotated, Literal

from helicoid.io.field import Field
from helicoid.operators.moveout import moveout_spray
from helicoid.programs.machinery.gathers import Gather, Velocity, geometry
from helicoid.programs.machinery.solving import History, Snapshots, solved
from helicoid.solvers.directions import conjugate_directions


def run(
    gather: Gather,
    *,
    velocity: Velocity,
    model: Annotated[Field | None, "instead, spray this trace onto the gather's axes"] = None,
    degree: Annotated[Literal[0, 1], "0 takes the nearest sample and 1 is linear"] = 1,
    iterations: Annotated[int, "of least squares; 0 gives the plain sum"] = 0,
    snapshots: Snapshots = False,
    history: History = None,
) -> Field:
    spray = moveout_spray(*geometry(gather), velocity, degree=degree)
    if (model is not None and iterations) or ((snapshots or history) and not iterations):
        raise ValueError("--snapshots and --history need --iterations, and --model takes none")
    if model is not None:
        return Field(spray @ model.values, gather.axes, model.label, model.unit)
    trace = gather.window("0")
    if not iterations:
        return trace.like(spray.H @ gather.values)
    kept = range(iterations + 1) if snapshots else ()
    solution = conjugate_directions(spray, gather.values, iterations=iterations, snapshots=kept)
    return solved(solution, trace, history)
