"""Make a minimum-phase filter that destroys one plane wave, in 2-D or 3-D.

Dividing by it builds the wave, so it serves as a preconditioner. In 3-D it stands for the pair of
destructors along both axes of traces.

Example:
    helicoid plane-filter --slopes 0.5 0.75 -o filter.h5
"""

from typing import Annotated

from helicoid.helix.planes import plane_wave_filter, steering_filter
from helicoid.io.field import Field
from helicoid.programs.machinery.filters import filter_field
from helicoid.programs.planes.slopes import Points


def run(
    *,
    slopes: Annotated[list[float], "the delay in samples per trace, for each axis but time"],
    points: Points = 3,
    degree: Annotated[int | None, "in 2-D, act on coefficients of B-splines of this degree"] = None,
    damping: Annotated[float, "less makes the wave reach farther"] = 1e-3,
) -> Field:
    if degree is None:
        return filter_field(plane_wave_filter(slopes, points=points, damping=damping))
    return filter_field(steering_filter([1, *slopes], degree=degree, damping=damping))
