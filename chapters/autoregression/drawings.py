"""Diagrams of blind deconvolution, and of why its output is white."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, Polygon, Rectangle

BLUE, ORANGE = "#dcecf6", "#fbe3d0"


def systems(axes: Axes) -> None:
    for left, color, name in ((0, ORANGE, "Nature"), (7, BLUE, "Computer")):
        axes.add_patch(FancyBboxPatch((left, 0), 5, 3, boxstyle="round,pad=0.1", color=color))
        axes.text(left + 2.5, 2.6, name, ha="center", weight="bold")
    stages = [(0.8, "x", "white\nsource"), (6, "y", "observed"), (11.2, "r", "white\nresidual")]
    for at, symbol, words in stages:
        axes.text(at, 1.5, symbol, ha="center", va="center", size=14, style="italic")
        axes.text(at, 1.05, words, ha="center", va="top")
    for at, symbol, words in ((3.4, "B", "unknown filter"), (8.6, "A", "prediction-error\nfilter")):
        axes.add_patch(Rectangle((at - 0.6, 1.1), 1.2, 0.8, facecolor="w", edgecolor="k"))
        axes.text(at, 1.5, symbol, ha="center", va="center", size=14)
        axes.text(at, 0.9, words, ha="center", va="top")
        for start in (at - 2.2, at + 0.7):
            axes.annotate("", (start + 1.5, 1.5), (start, 1.5), arrowprops={"arrowstyle": "->"})
    axes.set(xlim=(-0.3, 12.3), ylim=(-0.3, 3.3), aspect="equal")


def half_planes(axes: Axes) -> None:
    """Each filter reads all earlier columns, and the earlier samples of its own."""
    angle = np.linspace(np.pi / 2, 3 * np.pi / 2, 60)
    for name, (x, y), radius, color in (("A", (0, 0), 7.5, BLUE), ("B", (-2, -1), 4.5, ORANGE)):
        arc = np.c_[x - 0.5 + radius * np.cos(angle), y + radius * np.sin(angle)]
        own = [(x - 0.5, y - 0.5), (x + 0.5, y - 0.5), (x + 0.5, y + radius)]
        axes.add_patch(Polygon([*arc, *own], facecolor=color, edgecolor="0.3"))
        axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, color="#27415c"))
        axes.text(x, y, name, color="w", ha="center", va="center")
    axes.text(-4, 4.2, "Inputs of A", ha="center")
    axes.text(-4.6, -1.2, "Inputs of B", ha="center")
    axes.text(1, 0, "The 1 of A", va="center")
    axes.set(xlim=(-8.5, 5), ylim=(-8, 8), aspect="equal")
