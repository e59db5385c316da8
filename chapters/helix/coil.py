"""One filter on a plane, on a coil, and on the unwound strip."""

import numpy as np
from matplotlib.axes import Axes

ROWS, COLUMNS = 5, 10
CROSS = {(1, 4): "1", (2, 3): "1", (2, 4): "-4", (2, 5): "1", (3, 4): "1"}
ROW_COLORS = ["#dcecf6", "#fbe3d0", "#d7f0e6", "#f5e1ec", "#fbf0cf"]
DARK = "#27415c"


def cell(axes: Axes, x: np.ndarray, y: np.ndarray, place: tuple[int, int], size: float) -> None:
    """One sample, coloured by its row unless the filter covers it."""
    color = DARK if place in CROSS else ROW_COLORS[place[0]]
    axes.fill(x, y, facecolor=color, edgecolor="0.35", linewidth=0.5)
    if place in CROSS and size:
        axes.text(x.mean(), y.mean(), CROSS[place], color="w", size=size, ha="center", va="center")


def turn(axes: Axes, place: tuple[int, int], *, front: bool) -> None:
    """The part of one cell of the coil that faces the eye, or that faces away."""
    along = place[1] + np.linspace(0, 1, 17)
    angle = 2 * np.pi * (along - 4.5) / COLUMNS
    seen = (np.cos(angle) >= -0.02) if front else (np.cos(angle) <= 0.02)
    if seen.sum() < 2:
        return
    x = 19.5 + 3.0 * np.sin(angle[seen])
    y = 12.4 - 1.5 * (place[0] + along[seen] / COLUMNS) - 0.55 * np.cos(angle[seen])
    outline = np.r_[x, x[::-1]], np.r_[y, y[::-1] - 1.1]
    if front:
        cell(axes, *outline, place, 9)
    else:
        axes.fill(*outline, facecolor="0.82", edgecolor="0.6", linewidth=0.4)


def draw(axes: Axes) -> None:
    x, y = np.array([0, 1, 1, 0]), np.array([0, 0, 1, 1])
    for row, column in np.ndindex(ROWS, COLUMNS):
        cell(axes, 1 + 1.1 * (x + column), 10.2 + 1.1 * (y - row), (row, column), 9)
        cell(axes, 0.5 * (x + row * COLUMNS + column), 0.9 * y, (row, column), 0)
    for front in (False, True):
        for place in np.ndindex(ROWS, COLUMNS):
            turn(axes, place, front=front)
    for (row, column), value in CROSS.items():
        axes.text(0.5 * (row * COLUMNS + column + 0.5), -0.3, value, ha="center", va="top", size=8)
    axes.text(6.5, 13.6, "On a plane", ha="center")
    axes.text(19.5, 13.6, "Each row joined to the next", ha="center")
    axes.text(12.5, 1.4, "Unwound", ha="center")
    axes.set(xlim=(-0.2, 25.2), ylim=(-1.2, 14.5), aspect="equal")
