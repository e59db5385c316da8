"""Restore missing prestack traces by offset continuation, in 2-D or 3-D.

The data are [half-offset, midpoint, time], after normal moveout, with both lengths in one unit. In
3-D there are two axes of half-offset and then two of midpoint, in the same order.

Example:
    helicoid offset-fill prestack.h5 --earliest 0.2 -o filled.h5
"""

from helicoid.io.field import Field
from helicoid.methods.prestack.offset_continuation import fill_offsets
from helicoid.programs.machinery.solving import Iterations
from helicoid.programs.prestack.log_stretch import Earliest, clock_of


def run(data: Field, *, earliest: Earliest = None, iterations: Iterations = 200) -> Field:
    clock, count = clock_of(data, earliest), (len(data.shape) - 1) // 2
    offsets = [data.coordinates(axis) / data.axes[axis + count].step for axis in range(count)]
    return data.like(fill_offsets(data.values, clock, offsets, iterations=iterations))
