"""Filters as arrays: a box of coefficients whose axes give the lags."""

from helicoid.helix.filter import HelixFilter
from helicoid.io.field import Axis, Field


def as_filter(field: Field) -> HelixFilter:
    """The filter that an array holds. Zero lag is where its axes are zero."""
    centre = [-axis.origin / axis.step for axis in field.axes]
    if any(abs(index - round(index)) > 1e-6 for index in centre):
        raise ValueError("this array is no filter: zero lag falls between its samples")
    return HelixFilter.from_array(field.values, [round(index) for index in centre])


def filter_field(filter: HelixFilter) -> Field:
    """A filter as an array, with lags on its axes."""
    box, centre = filter.to_array()
    axes = [Axis(-index, 1, "Lag", "samples") for index in centre]
    return Field(box, axes, "Coefficient")
