"""An array as a surface, with hidden lines."""

import numpy as np
from matplotlib.axes import Axes

from helicoid.io import Field


def draw(axes: Axes, field: Field) -> None:
    """Draw the rows from back to front. The scales are those of the front row, which is row 0."""
    (rows, columns), peak = field.shape, float(field.values.max())
    run, rise = 0.3 * columns / (rows - 1), 1.5 * peak / (rows - 1)
    for row in reversed(range(rows)):
        x = np.r_[0, np.arange(columns), columns - 1] + run * row
        height = np.r_[0, field.values[row], 0] + rise * row
        axes.fill(x, height, facecolor="white", edgecolor="0.1", linewidth=0.6)
    for row in (0, rows - 1):
        axes.text(columns + 1 + run * row, rise * row, f"y = {row}", fontsize=8)
    axes.set(xlabel="x (samples)", ylabel=field.label, xlim=(-2, 1.42 * columns))
    heights = range(int(peak) + 1) if peak >= 2 else [0, peak / 2, peak]
    axes.set(xticks=range(0, columns + 1, 20), yticks=heights)
    axes.spines[["top", "right"]].set_visible(False)
