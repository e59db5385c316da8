"""The taps of a causal filter in three dimensions, as a stack of cubes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

from helicoid.helix import causal_offsets

SHAPE = (3, 5, 5)
# Where one step along each axis goes on the page. The second axis runs away from the eye.
STEPS = np.array([[0.0, -1.0], [0.5, 0.42], [1.0, 0.0]])
FACES = {
    1.0: [(0, 0, 0), (0, 0, 1), (0, 1, 1), (0, 1, 0)],
    0.85: [(0, 0, 0), (0, 0, 1), (1, 0, 1), (1, 0, 0)],
    0.7: [(0, 0, 1), (0, 1, 1), (1, 1, 1), (1, 0, 1)],
}


def draw(axes: Axes) -> None:
    # From the back, the bottom and the left, so that nearer cubes hide farther ones.
    for offset in sorted(causal_offsets(SHAPE).tolist(), key=lambda o: (-o[1], -o[0], o[2])):
        color = np.array(to_rgb("#cfe3f2" if any(offset) else "#f2a65a"))
        for shade, corners in FACES.items():
            page = np.add(corners, offset)[:, :, None] * STEPS
            axes.fill(*page.sum(axis=1).T, facecolor=shade * color, edgecolor="0.25", linewidth=0.6)
    axes.text(0.5, -0.5, "1", size=14, weight="bold", ha="center", va="center")
    for (x, y), name in zip(1.3 * STEPS, ["slowest", "middle", "fastest axis"], strict=True):
        axes.annotate("", (5.6 + x, y - 1), (5.6, -1), arrowprops={"arrowstyle": "->"})
        axes.text(5.7 + x, 1.15 * y - 1, name, va="center")
    axes.set(xlim=(-3.3, 8.8), ylim=(-4.2, 1.6), aspect="equal")
