"""Estimate local slopes by plane-wave destruction, for one wave or several.

Time is the last axis, NaN samples are left out, and slopes are in samples per trace. The result has
a first axis with an entry for each wave. In 3-D, run it once for each axis of traces.

Example:
    helicoid slopes gather.h5 --radii 6 20 --start 1 -1 -o slopes.h5
"""

from typing import Annotated, Any, Literal

from helicoid.io.field import Axis, Field
from helicoid.methods.planes.slopes import local_slopes

Points = Annotated[
    Literal[3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25],
    "the filter's length; it follows slopes up to one less than this",
]
Stretch = Annotated[int, "for aliased data: slopes are for traces so many times as dense"]
TraceAxis = Annotated[int, "the axis of traces along which slopes are measured"]


def run(
    data: Field,
    *,
    radii: Annotated[list[int] | None, "smoothing, for all axes or each; 10 by default"] = None,
    start: Annotated[list[float] | None, "a different first guess for each wave"] = None,
    guess: Annotated[Field | None, "or fields of first guesses, as this command writes"] = None,
    held: Annotated[int, "keep the first so many guesses as they are"] = 0,
    axis: TraceAxis = -2,
    points: Points = 5,
    stretch: Stretch = 1,
    steps: Annotated[int, "Newton steps"] = 5,
    iterations: Annotated[int, "iterations in each step"] = 10,
    repeat: Annotated[int, "how many times the smoothing is applied"] = 1,
    stiffness: Annotated[float, "its weight against the data"] = 1.0,
    tolerance: Annotated[float, "end a step once its gradient has fallen to this share"] = 1e-6,
    unbounded: Annotated[bool, "let slopes pass the filter's length less one"] = False,
) -> Field:
    if start and guess is not None:
        raise ValueError("give either --start or --guess")
    first: list[Any] = (start or [0.0]) if guess is None else list(guess.values)
    slopes = local_slopes(
        data.values,
        radii or 10,
        start=first,
        axis=axis,
        points=points,
        stretch=stretch,
        held=held,
        steps=steps,
        iterations=iterations,
        repeat=repeat,
        stiffness=stiffness,
        tolerance=tolerance,
        bounded=not unbounded,
    )
    return Field(slopes, (Axis(label="Wave"), *data.axes), "Slope", "samples per trace")
