"""Filters made of one difference and one running sum, whose cost does not grow with their reach."""

from numpy.lib.array_utils import normalize_axis_index

from helicoid.arguments import checked
from helicoid.arrays import Shape, ShapeLike, as_shape
from helicoid.operators.base import Operator
from helicoid.operators.calculus import CausalIntegration
from helicoid.operators.elementary import Pad


@checked
def low_cut(shape: ShapeLike, axis: int = -1, *, leak: float) -> Operator:
    """(1 - Z) / (1 - leak Z): causal, and cuts below about 1 - leak radians per sample."""
    shape = as_shape(shape)
    trim = _pad(shape, axis, 0, 1).H
    return CausalIntegration(shape, axis, leak=leak) @ trim @ _gapped_difference(shape, axis, 1)


@checked
def box_smoothing(shape: ShapeLike, axis: int = -1, *, length: int) -> Operator:
    """(1 - Zⁿ) / (1 - Z) / n: the mean of the last n samples. The axis grows by n - 1."""
    if length < 1:
        raise ValueError(f"a box needs a length of 1 or more, not {length}")
    shape = as_shape(shape)
    grown = _pad(shape, axis, 0, length - 1).data_shape
    difference = _pad(grown, axis, 0, 1).H @ _gapped_difference(shape, axis, length)
    return (1 / length) * (CausalIntegration(grown, axis) @ difference)


def _gapped_difference(shape: Shape, axis: int, gap: int) -> Operator:
    return _pad(shape, axis, 0, gap) - _pad(shape, axis, gap, 0)


def _pad(shape: Shape, axis: int, before: int, after: int) -> Pad:
    widths = [(0, 0)] * len(shape)
    widths[normalize_axis_index(axis, len(shape))] = (before, after)
    return Pad(shape, widths)
