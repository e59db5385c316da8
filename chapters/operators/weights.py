"""The matrix of linear interpolation, as arrows from model to data."""

import numpy as np
from matplotlib.axes import Axes

from helicoid.operators import Interpolation

PLACES, NODES = [0.3, 2.0, 4.5], 6


def draw(axes: Axes) -> None:
    for height, name, places, lift in [(1, "m", range(NODES), 0.2), (0, "d", PLACES, -0.22)]:
        axes.plot([-0.3, NODES - 0.7], [height, height], color="0.6", linewidth=1)
        axes.plot(places, [height] * len(places), "o", markersize=8)
        axes.text(-0.45, height, "Model" if height else "Data", ha="right", va="center")
        for number, place in enumerate(places):
            axes.text(place, height + lift, f"{name}{number}", ha="center", va="center")
    for (row, node), weight in np.ndenumerate(Interpolation(PLACES, NODES).dense()):
        if weight:
            arrow = {"arrowstyle": "->", "shrinkA": 6, "shrinkB": 6}
            axes.annotate("", (PLACES[row], 0), (node, 1), arrowprops=arrow)
            side = -0.18 if node < PLACES[row] else 0.18
            axes.text((node + PLACES[row]) / 2 + side, 0.45, f"{weight:.1f}", ha="center")
    axes.set(xlim=(-1.1, NODES - 0.5), ylim=(-0.45, 1.45))
