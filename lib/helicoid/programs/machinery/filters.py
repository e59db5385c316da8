"""Filters as arrays: a box of coefficients whose axes give the lags."""

from helicoid.helix.filter import HelixFilter
from helicoid.io.field import Axis, Field


def as_filter(field: Field) -> HelixFilter:
    """The filter that an array holds. Zero lag is where its axes are zero.

    Parameters
    ----------
    field : Field
        The coefficients, on axes of lag.

    Returns
    -------
    HelixFilter
        A tap for each sample that is not zero.

    Examples
    --------
    >>> from helicoid.io import Axis, Field
    >>> from helicoid.programs import as_filter
    >>> as_filter(Field([1.0, -2.0, 1.0], [Axis(-1)]))
    HelixFilter([[-1], [0], [1]], [1.0, -2.0, 1.0])
    """
    centre = [-axis.origin / axis.step for axis in field.axes]
    if any(abs(index - round(index)) > 1e-6 for index in centre):
        raise ValueError("this array is no filter: zero lag falls between its samples")
    return HelixFilter.from_array(field.values, [round(index) for index in centre])


def filter_field(filter: HelixFilter) -> Field:
    """A filter as an array, with lags on its axes.

    Parameters
    ----------
    filter : HelixFilter
        The filter.

    Returns
    -------
    Field
        The smallest box that holds the taps and zero lag.

    Examples
    --------
    >>> from helicoid.helix import HelixFilter
    >>> from helicoid.programs import filter_field
    >>> filter_field(HelixFilter([0, 2], [1, -1])).values
    array([ 1.,  0., -1.])
    """
    box, centre = filter.to_array()
    axes = [Axis(-index, 1, "Lag", "samples") for index in centre]
    return Field(box, axes, "Coefficient")
