"""Continue a common-offset section to another offset, as in dip moveout.

The section is [midpoint, time], after normal moveout. Half-offsets are in the midpoint's unit.

Example:
    helicoid offset-continue section.h5 --start 0.5 --end 0 -o zero_offset.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prestack.offset_continuation import Method, continue_offset
from helicoid.programs.prestack.log_stretch import Earliest, clock_of


def run(
    data: Field,
    *,
    start: Annotated[float, "the half-offset of the input"] = 0.0,
    end: Annotated[float, "the half-offset of the output"] = 0.0,
    method: Annotated[Method, "finite differences, or the asymptotic operator"] = "filter",
    earliest: Earliest = None,
) -> Field:
    clock, step = clock_of(data, earliest), data.axes[0].step
    return data.like(continue_offset(data.values, clock, start / step, end / step, method=method))
