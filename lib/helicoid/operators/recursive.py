"""Filters made of one difference and one running sum, whose cost does not grow with their reach."""

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from helicoid.arguments import checked
from helicoid.arrays import Array, Shape, ShapeLike, around_axis, as_shape
from helicoid.kernels.mending import mend_boxes
from helicoid.operators.base import Operator
from helicoid.operators.calculus import CausalIntegration
from helicoid.operators.elementary import Pad

TOLERANCES = {"f": 1e-4, "d": 1e-9}  # by precision, as a share of the samples under the box


@checked
def low_cut(shape: ShapeLike, axis: int = -1, *, leak: float) -> Operator:
    """A causal filter that removes the lowest frequencies.

    ::

        D(Z) = M(Z) (1 - Z) / (1 - leak Z)

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    axis : int, optional
        The axis to act along.
    leak : float
        A little under 1. The cut lies near ``1 - leak`` radians per sample.

    Returns
    -------
    Operator
        From `shape` to `shape`.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.12.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import low_cut
    >>> low_cut(4, leak=0.5) @ np.ones(4)
    array([1.   , 0.5  , 0.25 , 0.125])
    """
    shape = as_shape(shape)
    trim = _pad(shape, axis, 0, 1).H
    return CausalIntegration(shape, axis, leak=leak) @ trim @ _gapped_difference(shape, axis, 1)


@checked
def box_smoothing(shape: ShapeLike, axis: int = -1, *, length: int) -> Operator:
    """The mean of the last n samples along one axis.

    ::

        D(Z) = M(Z) (1 - Zⁿ) / (1 - Z) / n

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    axis : int, optional
        The axis to act along.
    length : int
        n, in samples.

    Returns
    -------
    Operator
        Its output is longer than its input by n - 1 samples.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.13.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import box_smoothing
    >>> box_smoothing(3, length=2) @ np.array([2.0, 4.0, 6.0])
    array([1., 3., 5., 3.])
    """
    if length < 1:
        raise ValueError(f"a box needs a length of 1 or more, not {length}")
    return Box(as_shape(shape), axis, length)


class Box(Operator):
    """The running mean, mended wherever it strays from the mean of a window's own samples."""

    def __init__(self, shape: Shape, axis: int, length: int) -> None:
        grown = _pad(shape, axis, 0, length - 1).data_shape
        super().__init__(shape, grown)
        difference = _pad(grown, axis, 0, 1).H @ _gapped_difference(shape, axis, length)
        self._running = (1 / length) * (CausalIntegration(grown, axis) @ difference)
        self._axis, self._length = normalize_axis_index(axis, len(shape)), length
        self._rows = np.pad(np.arange(shape[axis]), length - 1, constant_values=-1)

    def forward(self, model: Array, out: Array) -> None:
        with np.errstate(invalid="ignore", over="ignore"):
            self._running.forward(model, out)
        self._mend(model, self._rows, out)

    def adjoint(self, data: Array, out: Array) -> None:
        with np.errstate(invalid="ignore", over="ignore"):
            self._running.adjoint(data, out)
        self._mend(data, np.arange(data.shape[self._axis]), out)

    def _mend(self, source: Array, rows: Array, out: Array) -> None:
        given, into = (around_axis(x, self._axis).view(x.real.dtype) for x in (source, out))
        lines = np.ones(given.shape[::2], bool)
        mend_boxes(given, rows, self._length, 1, TOLERANCES[into.dtype.char], lines, into)


def _gapped_difference(shape: Shape, axis: int, gap: int) -> Operator:
    return _pad(shape, axis, 0, gap) - _pad(shape, axis, gap, 0)


def _pad(shape: Shape, axis: int, before: int, after: int) -> Pad:
    widths = [(0, 0)] * len(shape)
    widths[normalize_axis_index(axis, len(shape))] = (before, after)
    return Pad(shape, widths)
