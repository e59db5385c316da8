"""Where a filter has outputs within a patch, and where the tent stands."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from helicoid.helix import HelixFilter, causal_offsets
from helicoid.operators import Patches

PATCH = (16, 11)  # traces, time samples
TAPS = causal_offsets((3, 5))
FILTER = HelixFilter(TAPS, np.ones(len(TAPS)))
VALID = np.argwhere(FILTER.valid_outputs(np.ones(PATCH, bool)))
FIRST, LAST = VALID[0], VALID[-1]


def boxes(axes: Axes) -> None:
    """The patch, its outputs, and the filter at the first of them."""
    axes.add_patch(Rectangle((0, 0), *PATCH, facecolor="#dcecf6", edgecolor="k"))
    axes.add_patch(Rectangle(FIRST, *(LAST - FIRST + 1), facecolor="#fbe3d0", edgecolor="k"))
    for tap in TAPS:
        color = "w" if tap.any() else "#27415c"
        axes.add_patch(Rectangle(FIRST - tap, 1, 1, facecolor=color, edgecolor="0.3"))
    axes.text(*(FIRST + 0.5), "1", color="w", ha="center", va="center")
    axes.text(PATCH[0] - 0.3, 1, "Inputs", ha="right", va="center")
    axes.text(PATCH[0] / 2, -0.4, "Traces →", ha="center")
    axes.text(-0.3, PATCH[1] / 2, "← Time", rotation=90, ha="right", va="center")
    axes.set(xlim=(-1.2, PATCH[0] + 0.2), ylim=(PATCH[1] + 0.2, -1.2), aspect="equal")


def outputs(axes: Axes) -> None:
    boxes(axes)
    axes.text(*((FIRST + LAST + 1) / 2), "Outputs", ha="center", va="center")


def tent(axes: Axes) -> None:
    boxes(axes)
    margins = list(zip(FIRST, PATCH - LAST - 1, strict=True))
    weights = Patches(PATCH, PATCH, margins=margins).tent()
    x, y = np.indices(PATCH) + 0.5
    lines = axes.contour(x, y, weights, [0.2, 0.4, 0.6, 0.8], colors="#a04a00")
    for label in axes.clabel(lines, fontsize=8, inline=False):  # gaps would depend on the font
        label.set_bbox({"facecolor": "#fbe3d0", "linewidth": 0, "pad": 1})
