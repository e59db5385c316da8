"""Sketches of a volume cut into bricks, and of two planar filters inside one."""

from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from numpy.typing import ArrayLike

# Where one step along y, x and time goes on the page; y runs away from the eye.
PAGE = np.array([[0.5, 0.4], [1.0, 0.0], [0.0, -1.0]])
PALE, MARKED = "#cfe3f2", "#f2a65a"


def _brick(axes: Axes, corner: ArrayLike, color: str) -> None:
    """The front, top and right faces of a unit cube."""
    square = np.array([(0, 0), (0, 1), (1, 1), (1, 0)])
    for normal, level, shade in [(0, 0, 0.88), (2, 0, 1.0), (1, 1, 0.72)]:
        face = (np.insert(square, normal, level, axis=1) + np.asarray(corner)) @ PAGE
        tint = shade * np.array(to_rgb(color))
        axes.fill(*face.T, facecolor=tint, edgecolor="0.25", linewidth=0.6)


def _finish(axes: Axes, x: float, y: float) -> None:
    """Arrows for the three axes, from a point on the page."""
    for (dx, dy), name in zip(PAGE, ["y", "x", "time"], strict=True):
        axes.annotate("", (x + dx, y + dy), (x, y), arrowprops={"arrowstyle": "->"})
        axes.text(x + 1.3 * dx, y + 1.3 * dy, name, ha="center", va="center")
    axes.set_aspect("equal")


def _wall(axes: Axes, spacing: float) -> None:
    for place in product((2, 1, 0), (0, 1, 2), (2, 1, 0)):
        _brick(axes, spacing * (np.array(place) - 1), MARKED if place == (0, 2, 0) else PALE)
    axes.set(xlim=(-4.6, 4.2), ylim=(-3.8, 3.2))
    _finish(axes, -4.1, 1.8)


def whole(axes: Axes) -> None:
    _wall(axes, 1.0)


def apart(axes: Axes) -> None:
    _wall(axes, 1.6)


def _filter(axes: Axes, neighbour: tuple[int, int]) -> None:
    """A 1 on one trace, and five free coefficients on the next."""
    column = [((*neighbour, time), PALE, "edcba"[2 - time]) for time in range(2, -3, -1)]
    lead = [((0, 0, 0), MARKED, "1")]
    for corner, color, text in column + lead if neighbour[0] else lead + column:
        _brick(axes, corner, color)
        x, y = (
            np.add(corner, (0.5, 1, 0.5) if neighbour[0] and text != "1" else (0, 0.5, 0.5)) @ PAGE
        )
        axes.text(x, y, text, ha="center", va="center")
    axes.set(xlim=(-3, 3.5), ylim=(-3.4, 3.2))
    _finish(axes, -2.5, 1.8)


def inline(axes: Axes) -> None:
    _filter(axes, (0, 1))


def crossline(axes: Axes) -> None:
    _filter(axes, (1, 0))
