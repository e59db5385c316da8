"""A filter as a list of taps, and its place on a helix."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from helicoid.arguments import Finite, Whole, checked
from helicoid.arrays import Array, Mask, Shape, ShapeLike, as_shape


class HelixFilter:
    """A filter in any number of dimensions, as a list of taps.

    ::

        y[i] = Σ coefficients[k] x[i - offsets[k]]

    A filter belongs to no grid, so it serves arrays of any size. To make one from its coefficients
    alone, such as (1, -1), use `from_array`.

    Parameters
    ----------
    offsets : array_like of int
        Where the taps lie: a row for each tap and a column for each axis, or a flat list in 1-D.
        Rows are sorted into helix order.
    coefficients : array_like, optional
        The value of each tap. By default each is 1, but a flat list of offsets that looks like
        coefficients is then refused.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.1.4.

    Examples
    --------
    >>> from helicoid.helix import HelixFilter
    >>> HelixFilter.from_array([1, -1])
    HelixFilter([[0], [1]], [1.0, -1.0])
    >>> HelixFilter([[0, 0], [1, 0]], [1, -1]).lags((5, 10))
    array([ 0, 10])
    """

    @checked
    def __init__(self, offsets: Whole, coefficients: Finite | None = None) -> None:
        places = np.array(offsets, np.int64)
        values = np.ones(places.shape[:1]) if coefficients is None else np.asarray(coefficients)
        if coefficients is None and places.ndim == 1 and _are_coefficients(places.tolist()):
            raise ValueError(
                f"the offsets {places.tolist()} look like coefficients; use HelixFilter.from_array "
                "for those, or give a coefficient for each offset"
            )
        places = places[:, None] if places.ndim == 1 else places
        if places.ndim != 2 or values.shape != places.shape[:1] or not values.size:
            raise ValueError("a filter needs a list of coefficients, and a row of offsets for each")
        if not np.isfinite(values).all():
            raise ValueError("the filter has a coefficient that is NaN or infinite")
        order = np.lexsort(places.T[::-1])
        self.offsets: Array = places[order]
        self.coefficients: Array = values[order].astype(np.result_type(values, np.float64))
        if not np.diff(self.offsets, axis=0).any(axis=1).all():
            raise ValueError("the filter has two taps at one offset; its offsets must differ")

    @classmethod
    @checked
    def from_array(cls, box: Finite, centre: Sequence[int] | None = None) -> HelixFilter:
        """Make a filter from the non-zero samples of an array.

        Parameters
        ----------
        box : array_like
            The coefficients, laid out as on the grid.
        centre : sequence of int, optional
            The index of zero lag. By default it is that of the first non-zero sample.

        Returns
        -------
        HelixFilter
            The filter.
        """
        values = np.asarray(box)
        places = np.argwhere(values)
        if not len(places):
            raise ValueError("the filter is all zeros")
        return cls(places - (places[0] if centre is None else centre), values[values != 0])

    @classmethod
    @checked
    def from_lags(cls, lags: Whole, coefficients: Finite, shape: ShapeLike) -> HelixFilter:
        """Unwind lags from the helix of one grid; `lags` then winds them on another.

        Each lag becomes the offset that stays within half a turn.

        Parameters
        ----------
        lags : array_like of int
            The delay of each tap along the helix, in samples.
        coefficients : array_like
            The value of each tap.
        shape : int or tuple of int
            The shape of the grid. Its last axis is the fastest along the helix.

        Returns
        -------
        HelixFilter
            The filter, with as many axes as the grid.
        """
        remaining, columns = np.asarray(lags, np.int64), []
        for size in as_shape(shape)[:0:-1]:
            remaining, along = np.divmod(remaining + size // 2, size)
            columns.append(along - size // 2)
        return cls(np.stack([remaining, *columns[::-1]], axis=1), coefficients)

    def to_array(self) -> tuple[Array, Shape]:
        """The smallest array that holds the taps and zero lag, and the index of zero lag in it."""
        before, after = self.reach
        box = np.zeros(before + after + 1, self.coefficients.dtype)
        box[tuple((self.offsets + before).T)] = self.coefficients
        return box, tuple(before.tolist())

    @property
    def ndim(self) -> int:
        """The number of axes."""
        return int(self.offsets.shape[1])

    @property
    def reach(self) -> tuple[Array, Array]:
        """How far the taps extend before and after zero lag, on each axis."""
        return -self.offsets.min(axis=0, initial=0), self.offsets.max(axis=0, initial=0)

    def offsets_in(self, shape: Shape) -> Array:
        """The offsets on a grid. A filter with fewer axes acts on the last ones.

        Parameters
        ----------
        shape : tuple of int
            The shape of the grid. Its last axis is the fastest along the helix.

        Returns
        -------
        ndarray
            A row for each tap, and a column for each axis of the grid.
        """
        if self.ndim > len(shape):
            raise ValueError(
                f"a {self.ndim}-D filter, by its offsets, does not fit data of shape {shape}"
            )
        return np.pad(self.offsets, ((0, 0), (len(shape) - self.ndim, 0)))

    @checked
    def overhang(self, shape: Shape) -> list[tuple[int, int]]:
        """`reach` as a pair for each axis of a grid: what transient convolution adds to it.

        Parameters
        ----------
        shape : tuple of int
            The shape of the grid. Its last axis is the fastest along the helix.

        Returns
        -------
        list of (int, int)
            The samples before and after, on each axis.
        """
        before, after = HelixFilter(self.offsets_in(shape)).reach
        return list(zip(before.tolist(), after.tolist(), strict=True))

    @checked
    def lags(self, shape: ShapeLike) -> Array:
        """Each tap's delay along the helix of a grid, whose last axis is the fastest.

        Parameters
        ----------
        shape : int or tuple of int
            The shape of the grid. Its last axis is the fastest along the helix.

        Returns
        -------
        ndarray
            One lag for each tap, in samples.
        """
        shape = as_shape(shape)
        strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
        return np.asarray(self.offsets_in(shape) @ strides)

    @checked
    def valid_outputs(self, known: Mask) -> Mask:
        """Mark the outputs whose inputs are all known and inside the grid, with no wrap-around.

        Parameters
        ----------
        known : ndarray of bool
            True at each input that is known.

        Returns
        -------
        ndarray of bool
            Of the same shape.
        """
        offsets = self.offsets_in(known.shape)
        margin = np.abs(offsets).max(axis=0)
        padded, valid = np.pad(known, np.stack([margin, margin], axis=1)), np.ones_like(known)
        for corner in margin - offsets:
            valid &= padded[tuple(map(slice, corner, corner + known.shape))]
        return valid

    def autocorrelation(self) -> HelixFilter:
        """A(Z) Ā(1/Z), with taps on both sides of zero lag."""
        differences = (self.offsets[:, None] - self.offsets).reshape(-1, self.ndim)
        offsets, where = np.unique(differences, axis=0, return_inverse=True)
        re, im = self.coefficients.real, self.coefficients.imag
        values = np.bincount(where, (np.outer(re, re) + np.outer(im, im)).ravel())
        if np.iscomplexobj(self.coefficients):
            values = values + 1j * np.bincount(where, (np.outer(im, re) - np.outer(re, im)).ravel())
        return HelixFilter(offsets, values)

    @checked
    def trimmed(self, threshold: float) -> HelixFilter:
        """Drop the taps smaller than `threshold` times the first.

        Parameters
        ----------
        threshold : float
            The least size to keep, as a share of the first tap.

        Returns
        -------
        HelixFilter
            A new filter.
        """
        kept = np.abs(self.coefficients) >= threshold * abs(self.coefficients[0])
        return HelixFilter(self.offsets[kept], self.coefficients[kept])

    def __repr__(self) -> str:
        return f"HelixFilter({self.offsets.tolist()}, {self.coefficients.tolist()})"


def _are_coefficients(values: list[int]) -> bool:
    """Whether a list reads as a filter, such as (1, -1) or (1, 2, 1), and not as its lags."""
    if len(set(values)) < len(values) or values == [-1, 1]:
        return True
    return min(values) < 0 < values[0] and (values[0] == 1 or 0 not in values)


def unit_taps(offsets: Whole) -> HelixFilter:
    """A filter with 1 at each of these offsets, in whatever order they come."""
    return HelixFilter(offsets, np.ones(np.shape(offsets)[:1]))


@checked
def causal_offsets(shape: ShapeLike, centre: Sequence[int] | None = None, gap: int = 0) -> Array:
    """The offsets of a causal filter: zero lag, and all that follow it on the helix within a box.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the box.
    centre : sequence of int, optional
        The index of zero lag. By default it is in the middle of the first face of the box.
    gap : int, optional
        Leave out the taps at the first `gap` lags of the last axis, on every row, and those before
        them.

    Returns
    -------
    ndarray
        A row for each tap, with zero lag first.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.1.5.

    Examples
    --------
    >>> from helicoid.helix import causal_offsets
    >>> causal_offsets((2, 3)).tolist()
    [[0, 0], [0, 1], [1, -1], [1, 0], [1, 1]]
    """
    shape = as_shape(shape)
    if centre is None:
        first = next((axis for axis, size in enumerate(shape) if size > 1), 0)
        centre = [size // 2 if axis > first else 0 for axis, size in enumerate(shape)]
    if len(centre) != len(shape) or not all(0 <= c < n for c, n in zip(centre, shape, strict=True)):
        raise ValueError(f"the centre {tuple(centre)} is not inside a filter of shape {shape}")
    box = np.argwhere(np.ones(shape, bool))
    offsets = box[np.ravel_multi_index(tuple(centre), shape) :] - centre
    return np.asarray(offsets[(offsets[:, -1] > gap) | ~offsets.any(axis=1)] if gap else offsets)
