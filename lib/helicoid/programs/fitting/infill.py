"""Restore NaN samples so that a given filter leaves the least energy.

Known samples are kept as they are. With --precondition the solver works through division by the
filter, which spreads across gaps at once, and fits the known samples instead. `helicoid fill`
chooses a method and its settings for you.

Example:
    helicoid infill holes.h5 --filter pef.h5 --iterations 200 -o filled.h5
"""

from typing import Annotated

from helicoid.helix.convolving import Boundary, convolution
from helicoid.helix.division import HelixDivision
from helicoid.io.field import Field
from helicoid.methods.basic.missing import fill_missing, fill_preconditioned
from helicoid.operators.calculus import gradient, laplacian
from helicoid.programs.machinery.filters import as_filter
from helicoid.programs.machinery.solving import DataSpace, History, Iterations, Snapshots, solved
from helicoid.solvers.problem import Options


def run(
    data: Field,
    *,
    filter: Annotated[Field | None, "the roughening filter; the Laplacian by default"] = None,
    membrane: Annotated[bool, "with no filter, use the gradient, which never overshoots"] = False,
    boundary: Annotated[Boundary, "the filter's edges, as in `helicoid convolve`"] = "transient",
    precondition: Annotated[bool, "divide by the filter, which must be minimum phase"] = False,
    epsilon: Annotated[float, "with --precondition, the weight of smoothness against fit"] = 0.0,
    data_space: DataSpace = False,
    start: Annotated[Field | None, "a first guess, of the same shape"] = None,
    iterations: Iterations = 100,
    snapshots: Snapshots = False,
    history: History = None,
) -> Field:
    if data_space and not precondition:
        raise ValueError("--data-space needs --precondition")
    options = Options(data_space=data_space, snapshots=range(iterations + 1) if snapshots else ())
    if start is not None:
        options["start"] = start.values
    if precondition:
        if filter is None:
            raise ValueError("--precondition needs a --filter to divide by")
        options["epsilon"], division = epsilon, HelixDivision(as_filter(filter), data.shape)
        solution = fill_preconditioned(data.values, division, iterations=iterations, **options)
        return solved(solution, data, history)
    if filter is None:
        roughener = gradient(data.shape) if membrane else laplacian(data.shape)
    else:
        roughener = convolution(as_filter(filter), data.shape, boundary)
    solution = fill_missing(data.values, roughener, iterations=iterations, **options)
    return solved(solution, data, history)
