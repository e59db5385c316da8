"""An array that knows its axes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array


@dataclass(frozen=True)
class Axis:
    """Regular sampling along one axis: sample i lies at ``origin + i * step``.

    Parameters
    ----------
    origin : float, optional
        The place of the first sample.
    step : float, optional
        The distance between samples. It cannot be zero.
    label : str, optional
        What the axis measures, such as "Time".
    unit : str, optional
        Its unit, such as "s".
    crs : str, optional
        On both axes of a map, its coordinate system: well-known text, or a code like EPSG:32633.

    Examples
    --------
    >>> from helicoid.io import Axis
    >>> Axis(0.0, 0.004, "Time", "s").moved(250).origin
    1.0
    """

    origin: float = 0.0
    step: float = 1.0
    label: str = ""
    unit: str = ""
    crs: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        if not (np.isfinite(self.origin) and np.isfinite(self.step) and self.step):
            raise ValueError(f"an axis cannot start at {self.origin} with a step of {self.step}")

    def moved(self, samples: int) -> Axis:
        """The same axis, starting so many samples later.

        Parameters
        ----------
        samples : int
            How many samples later to start.

        Returns
        -------
        Axis
            A new axis.
        """
        return replace(self, origin=self.origin + samples * self.step)


class Field:
    """Values on regular axes, with a label and a unit of their own. NaN marks a missing sample.

    A map is [y, x], and seismic data have time last. Scattered points are a table with a row each:
    x, then y if there is one, then the value. The masked samples of a masked array become NaN.

    Parameters
    ----------
    values : array_like
        The samples.
    axes : sequence of Axis, optional
        One for each axis of the values. By default each starts at 0 with a step of 1.
    label : str, optional
        What the values measure.
    unit : str, optional
        Their unit.

    Examples
    --------
    >>> from helicoid.io import Axis, Field
    >>> trace = Field([3.0, 1.0, 4.0], [Axis(1.0, 0.5, "Time", "s")])
    >>> trace.window("1:").coordinates(0)
    array([1.5, 2. ])
    """

    def __init__(
        self, values: ArrayLike, axes: Sequence[Axis] = (), label: str = "", unit: str = ""
    ) -> None:
        self.values: Array = np.asarray(values)
        if isinstance(values, np.ndarray) and np.any(mask := getattr(values, "mask", False)):
            self.values = np.where(mask, np.float32(np.nan), self.values)
        self.axes = tuple(axes) or (Axis(),) * self.values.ndim
        self.label, self.unit = label, unit
        if len(self.axes) != self.values.ndim:
            raise ValueError(f"{len(self.axes)} axes do not fit values of shape {self.shape}")

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the values."""
        return self.values.shape

    @property
    def crs(self) -> str:
        """The coordinate system of a map; empty unless its last two axes have the same one."""
        systems = [axis.crs for axis in self.axes[-2:]]
        return systems[0] if len(systems) == 2 and systems[0] == systems[1] else ""

    def like(self, values: ArrayLike) -> Field:
        """Other values on the same axes. Any extra leading axes count from zero.

        Parameters
        ----------
        values : array_like
            An array whose last axes are those of this field.

        Returns
        -------
        Field
            With the same label and unit.
        """
        extra = (Axis(),) * (np.ndim(values) - len(self.axes))
        return Field(values, extra + self.axes, self.label, self.unit)

    def coordinates(self, axis: int) -> Array:
        """Where the samples of one axis lie.

        Parameters
        ----------
        axis : int
            The number of the axis.

        Returns
        -------
        ndarray
            One coordinate for each sample.
        """
        return self.axes[axis].origin + self.axes[axis].step * np.arange(self.shape[axis])

    def positions(self, points: ArrayLike) -> Array:
        """Turn rows that start x, y into fractional indices on this grid, in the array's order.

        Parameters
        ----------
        points : array_like
            A row for each point, in the units of the axes. Further columns are ignored.

        Returns
        -------
        ndarray
            A row for each point, in samples.
        """
        table, count = np.asarray(points, np.float64), len(self.axes)
        if table.ndim != 2 or table.shape[1] < count:
            raise ValueError(
                f"a {count}-D grid needs a table with {count} coordinates in each row, "
                f"not shape {table.shape}"
            )
        origins, steps = np.array([(axis.origin, axis.step) for axis in self.axes]).T
        return np.asarray((table[:, :count][:, ::-1] - origins) / steps)

    def window(self, index: str) -> Field:
        """Cut out a part by NumPy's notation, such as "3, 10:50, ::2", and keep its place.

        Parameters
        ----------
        index : str
            The text that would stand between square brackets.

        Returns
        -------
        Field
            The part, with axes that say where it lies.
        """
        try:
            parts = [_index_part(part) for part in index.split(",")]
            values = self.values[tuple(parts)]
        except (IndexError, TypeError, ValueError) as error:
            raise ValueError(f"cannot take [{index}] of shape {self.shape}: {error}") from None
        if not values.size:
            raise ValueError(f"[{index}] of shape {self.shape} is empty")
        axes = []
        for part, axis, size in zip(parts, self.axes, self.shape, strict=False):
            if isinstance(part, slice):
                first, _, stride = part.indices(size)
                axes.append(replace(axis.moved(first), step=axis.step * stride))
        return Field(values, (*axes, *self.axes[len(parts) :]), self.label, self.unit)

    def __repr__(self) -> str:
        return f"Field({self.values.dtype} {self.shape}, {self.axes})"


def _index_part(text: str) -> int | slice:
    if ":" not in text:
        return int(text)
    return slice(*(int(number) if number.strip() else None for number in text.split(":")))
