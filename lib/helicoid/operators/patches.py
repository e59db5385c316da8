"""Overlapping patches of an array (the wall), and the weights that join them without seams."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import product

import numpy as np

from helicoid.arguments import Finite, checked, need_broadcast
from helicoid.arrays import Array, ShapeLike, as_floating, as_shape
from helicoid.operators.base import Operator, fitted
from helicoid.operators.elementary import Diagonal

Window = tuple[slice, ...]


class Patches:
    """The places of equal, overlapping patches on a large array, called the wall.

    Iterating gives the slices of each patch, in C order. The first and last patch on each axis
    touch the ends of the wall, and the others are evenly spread. Results are blended with a
    triangular weight, called the tent. Only vectors along the axes are stored, so the wall may be
    of any size.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the wall.
    patch_shape : int or tuple of int
        The shape of a patch. One larger than the wall is cut down to it.
    counts : int or tuple of int, optional
        The number of patches along each axis. By default it follows from `overlap`.
    overlap : float, optional
        The share by which neighbouring tents overlap, from 0 to below 1.
    margins : sequence of (int, int), optional
        For each axis, the samples at the start and at the end of a patch where the tent is zero,
        because a filter has no output there.
    round_down : bool, optional
        Round the starts down, as Claerbout does, and not to the nearest sample.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.

    Examples
    --------
    >>> from helicoid.operators import Patches
    >>> [(part.start, part.stop) for (part,) in Patches(8, 4)]
    [(0, 4), (2, 6), (4, 8)]
    """

    @checked
    def __init__(
        self,
        shape: ShapeLike,
        patch_shape: ShapeLike,
        counts: ShapeLike | None = None,
        *,
        overlap: float = 0.5,
        margins: Sequence[tuple[int, int]] | None = None,
        round_down: bool = False,
    ) -> None:
        self.shape, sizes = as_shape(shape), as_shape(patch_shape)
        counts = None if counts is None else as_shape(counts)
        margins = [(0, 0)] * len(self.shape) if margins is None else margins
        if {len(sizes), len(margins), len(counts or sizes)} != {len(self.shape)}:
            raise ValueError(f"patches of data of shape {self.shape} need one number for each axis")
        if not 0 <= overlap < 1:
            raise ValueError(f"the overlap is a share from 0 up to, but below, 1, not {overlap}")
        self.patch_shape = tuple(map(min, sizes, self.shape))
        self._tents = [_triangle(n, *m) for n, m in zip(self.patch_shape, margins, strict=True)]
        rooms = [n - size for n, size in zip(self.shape, self.patch_shape, strict=True)]
        steps = [max(int(np.count_nonzero(tent) * (1 - overlap)), 1) for tent in self._tents]
        self.counts = as_shape(
            counts or [1 + math.ceil(room / step) for room, step in zip(rooms, steps, strict=True)]
        )
        self.starts = [
            _starts(room, count, round_down) for room, count in zip(rooms, self.counts, strict=True)
        ]
        self._walls = list(map(_inverse_sum, self._tents, self.starts, self.shape))

    def __len__(self) -> int:
        return math.prod(self.counts)

    def __iter__(self) -> Iterator[Window]:
        for corner in product(*self.starts):
            yield tuple(slice(at, at + n) for at, n in zip(corner, self.patch_shape, strict=True))

    def tent(self) -> Array:
        """The weight inside any patch: a product of triangles, one along each axis."""
        return reduce(np.multiply.outer, self._tents)

    def wall(self, window: Window | None = None) -> Array:
        """One over the sum of all tents, or 0 where none reaches; in one window or everywhere.

        Parameters
        ----------
        window : tuple of slice, optional
            One patch, as iterating gives it. By default the whole wall.

        Returns
        -------
        ndarray
            In the shape of the window.
        """
        parts = window or [slice(None)] * len(self.shape)
        return reduce(np.multiply.outer, [w[at] for w, at in zip(self._walls, parts, strict=True)])

    def weights(self, window: Window) -> Array:
        """One patch's share of each of its samples. Over all patches the shares add up to 1.

        Parameters
        ----------
        window : tuple of slice
            One patch, as iterating gives it.

        Returns
        -------
        ndarray
            In the shape of a patch.
        """
        return np.asarray(self.tent() * self.wall(window))


def _starts(room: int, count: int, round_down: bool) -> list[int]:
    half = 0 if round_down else count - 1
    return [(2 * room * k + half) // max(2 * count - 2, 1) for k in range(count)]


def _triangle(size: int, before: int, after: int) -> Array:
    width = size - before - after
    if min(before, after) < 0 or width < 1:
        raise ValueError(
            f"margins of {before} and {after} do not fit a patch of {size}; use larger patches"
        )
    return np.pad(1 - np.abs(2 * np.arange(width) + 1 - width) / width, (before, after))


def _inverse_sum(tent: Array, starts: list[int], size: int) -> Array:
    total = np.zeros(size)
    for start in starts:
        total[start : start + tent.size] += tent
    return _reciprocal(total)


def _reciprocal(total: Array) -> Array:
    return np.asarray(np.divide(1, total, out=np.zeros_like(total), where=total != 0))


class Patching(Operator):
    """Cut out every patch, along a new first axis. The adjoint adds them back together.

    Parameters
    ----------
    patches : Patches
        Where the patches lie.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Patches, Patching
    >>> Patching(Patches(6, 4)) @ np.arange(6.0)
    array([[0., 1., 2., 3.],
           [2., 3., 4., 5.]])
    """

    @checked
    def __init__(self, patches: Patches) -> None:
        super().__init__(patches.shape, (len(patches), *patches.patch_shape))
        self._windows = list(patches)

    def forward(self, model: Array, out: Array) -> None:
        for window, patch in zip(self._windows, out, strict=True):
            patch[...] = model[window]

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        for window, patch in zip(self._windows, data, strict=True):
            out[window] += patch


class Slicewise(Operator):
    """Apply a different operator to each slice of the first axis.

    ::

        d[k] = F[k] m[k]

    Parameters
    ----------
    operators : sequence of Operator
        F, one for each slice. All have the same two shapes.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.3.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Identity, Slicewise
    >>> Slicewise([Identity(2), 3 * Identity(2)]) @ np.ones((2, 2))
    array([[1., 1.],
           [3., 3.]])
    """

    @checked
    def __init__(self, operators: Sequence[Operator]) -> None:
        if len({(each.model_shape, each.data_shape) for each in operators}) != 1:
            raise ValueError("give one or more operators, all between the same two shapes")
        first, count = operators[0], len(operators)
        is_complex = any(each.is_complex for each in operators)
        super().__init__(
            (count, *first.model_shape), (count, *first.data_shape), is_complex=is_complex
        )
        self.operators = list(operators)

    def forward(self, model: Array, out: Array) -> None:
        for operator, given, result in zip(self.operators, model, out, strict=True):
            operator.forward(given, result)

    def adjoint(self, data: Array, out: Array) -> None:
        for operator, given, result in zip(self.operators, data, out, strict=True):
            operator.adjoint(given, result)


@checked
def patchwise(
    operator: Operator | Sequence[Operator], patches: Patches, weights: Finite | None = None
) -> Operator:
    """Apply an operator in overlapping patches, and blend the results.

    With P the `Patching`, and V one over the sum of the weights W at each sample::

        d = V P* W F P m

    Parameters
    ----------
    operator : Operator or sequence of Operator
        F, on the shape of a patch: one for all patches, or one for each.
    patches : Patches
        Where the patches lie.
    weights : array_like, optional
        W, in the shape of one patch or of all. By default it is the tent.

    Returns
    -------
    Operator
        From the whole array to one of the same shape.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import Identity, Patches, patchwise
    >>> patchwise(2 * Identity(4), Patches(6, 4)) @ np.arange(6.0)
    array([ 0.,  2.,  4.,  6.,  8., 10.])
    """
    cut = Patching(patches)
    need_broadcast(weights=weights, patches=np.broadcast_to(0, cut.data_shape))
    inside = np.broadcast_to(
        patches.tent() if weights is None else as_floating(weights), cut.data_shape
    )
    operators = [operator] * len(patches) if isinstance(operator, Operator) else operator
    if len(operators) != len(patches):
        raise ValueError(f"give one operator, or one for each of the {len(patches)} patches")
    each = Slicewise([fitted(one, "operator", *[patches.patch_shape] * 2) for one in operators])
    return Diagonal(_reciprocal(cut.H @ inside)) @ cut.H @ Diagonal(inside) @ each @ cut
