"""Restore NaN traces or holes along local slopes, even beyond aliasing.

Time is the last axis. The slopes are estimated from the data, unless they are given.

Example:
    helicoid interlace gather.h5 | helicoid plane-fill -o dense.h5
"""

from typing import Annotated, Literal

from helicoid.io.field import Field
from helicoid.methods.planes.filling import fill_along_slopes, fill_plane_waves
from helicoid.programs.machinery.solving import Iterations
from helicoid.programs.planes.slopes import Points


def run(
    data: Field,
    *,
    radii: Annotated[list[int] | None, "the slopes' smoothing; 6 traces by 20 samples"] = None,
    waves: Annotated[Literal[1, 2], "how many slopes to estimate at each place"] = 1,
    slopes: Annotated[Field | None, "given slopes along the axis before time"] = None,
    cross_slopes: Annotated[Field | None, "in 3-D, also those along the first axis"] = None,
    points: Points = 5,
    iterations: Iterations = 20,
    scan: Annotated[bool, "also look for slopes of over half a period between live traces"] = False,
    plain: Annotated[bool, "with --slopes: start from zero, and leave time's ends free"] = False,
    start: Annotated[Field | None, "with --slopes: first values for the missing samples"] = None,
) -> Field:
    given = [each.values for each in (cross_slopes, slopes) if each is not None]
    if not given:
        if plain or start is not None:
            raise ValueError("--plain and --start need --slopes")
        return data.like(
            fill_plane_waves(
                data.values, radii, waves=waves, points=points, iterations=iterations, scan=scan
            )
        )
    if radii or waves != 1 or scan:
        raise ValueError("--radii, --waves and --scan estimate slopes; drop them or --slopes")
    guess = start.values if start is not None else 0.0 if plain else None
    return data.like(
        fill_along_slopes(
            data.values, given, points=points, iterations=iterations, start=guess, tied=not plain
        )
    )
