"""Make the minimum-phase filter of a spline in tension.

Divide by it, or give it to `infill` or `invert-interpolation` with --precondition.

Example:
    helicoid tension --tension 0.3 -o filter.h5
"""

from typing import Annotated

from helicoid.helix.tension import tension_filter, tension_stencil
from helicoid.io.field import Field
from helicoid.programs.machinery.filters import filter_field


def run(
    *,
    tension: Annotated[float, "from 0, a thin plate, to 1, a membrane"],
    dimensions: Annotated[int, "the number of axes"] = 2,
    degree: Annotated[int | None, "act on the coefficients of B-splines of this degree"] = None,
    threshold: Annotated[float, "drop taps below this share of the first"] = 1e-3,
    damping: Annotated[float, "the share added to zero lag before factoring"] = 1e-7,
    stencil: Annotated[bool, "write the symmetric stencil, not its factor"] = False,
) -> Field:
    if stencil:
        return filter_field(tension_stencil(tension, ndim=dimensions, degree=degree))
    return filter_field(
        tension_filter(
            tension, ndim=dimensions, degree=degree, threshold=threshold, damping=damping
        )
    )
