"""A map as contours."""

import numpy as np
from matplotlib.axes import Axes

from helicoid.io import Field


def draw(axes: Axes, heights: Field, wells: Field) -> None:
    """Fifty levels from zero to the top, and the wells as dots."""
    x, y = heights.coordinates(1), heights.coordinates(0)
    levels = np.linspace(0, heights.values.max(), 50, endpoint=False)
    axes.contour(x, y, heights.values, levels, colors="0.15", linewidths=0.5)
    axes.plot(*wells.values[:, :2].T, "o", color="C1", markersize=3)
    axes.set(xlabel="x", ylabel="y", xlim=(x[0], x[-1]), ylim=(y[0], y[-1]))
    axes.locator_params(nbins=4)
