"""Where panels go on a sheet, in inches.

Fixed margins take the place of Matplotlib's layout engines, which draw each figure several times.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from helicoid.plot.graphs import coordinates
from helicoid.plot.panels import Cube, Dots, Drawing, Graph, Image, Panel, Raster, marks_of
from helicoid.plot.rasters import edges, raster_field
from helicoid.plot.style import Loader

WIDTHS = {1: 6.2, 2: 3.9, 3: 2.8}  # of a panel, by the number of columns
NARROWEST, TALLEST = 2.2, 4.8
LEFT, RIGHT, BELOW, ABOVE, COLORBAR = 0.82, 0.15, 0.52, 0.42, 0.85


@dataclass
class Box:
    """A panel's place, from the sheet's lower left corner."""

    left: float
    bottom: float
    width: float
    height: float


def has_colorbar(panel: Panel) -> bool:
    """Whether the panel needs room for a colour bar."""
    if isinstance(panel, Raster):
        return panel.colorbar
    return any(isinstance(mark, Dots) and mark.by_value for mark in marks_of(panel))


def arrange(
    panels: Sequence[Panel], columns: int | None, load: Loader
) -> tuple[list[Box], float, float]:
    """Place panels in rows. Returns their boxes, and the sheet's width and height."""
    columns = min(columns or (2 if len(panels) == 4 else 3), len(panels))
    sizes = []
    for panel in panels:
        aspect = panel.aspect or _aspect(panel, load, columns == 1 < len(panels))
        width = min(WIDTHS.get(columns, NARROWEST), TALLEST / aspect)
        sizes.append((width, width * aspect))
    spans = [
        LEFT + width + RIGHT + COLORBAR * has_colorbar(panel)
        for panel, (width, _) in zip(panels, sizes, strict=True)
    ]
    widths = [max(spans[column::columns]) for column in range(columns)]
    heights = [
        ABOVE + max(height for _, height in sizes[first : first + columns]) + BELOW
        for first in range(0, len(panels), columns)
    ]
    boxes = []
    for number, (width, height) in enumerate(sizes):
        row, column = divmod(number, columns)
        boxes.append(
            Box(sum(widths[:column]) + LEFT, sum(heights[row:]) - ABOVE - height, width, height)
        )
    return boxes, sum(widths), sum(heights)


def _aspect(panel: Panel, load: Loader, stacked: bool) -> float:
    if isinstance(panel, Image):
        field = raster_field(panel, load)
        return _ratio(panel.ylim or edges(field, 0), panel.xlim or edges(field, 1))
    if isinstance(panel, Graph) and panel.equal:
        x, y, *_ = coordinates(marks_of(panel)[0], load)
        return _ratio(panel.ylim or y, panel.xlim or x)
    if isinstance(panel, Graph):
        return 0.24 if stacked else 0.62
    if isinstance(panel, Drawing):
        return 0.62
    return 1.0 if isinstance(panel, Cube) else 1.3


def _ratio(y: Sequence[float] | np.ndarray, x: Sequence[float] | np.ndarray) -> float:
    height, width = (float(np.nanmax(values) - np.nanmin(values)) or 1.0 for values in (y, x))
    return height / width
