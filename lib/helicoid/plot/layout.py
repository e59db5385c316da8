"""Where panels go on a sheet, in inches.

Fixed margins take the place of Matplotlib's layout engines, which draw each figure several times.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from helicoid.plot.marks import coordinates
from helicoid.plot.panels import Cube, Dots, Drawing, Graph, Image, Panel, Raster, marks_of
from helicoid.plot.rasters import edges, raster_field
from helicoid.plot.style import Loader, text_scale

WIDTHS = {1: 6.2, 2: 3.9, 3: 2.8}  # of a panel, by the number of columns
NARROWEST, TALLEST = 2.2, 4.8
SMALLEST, COMFORTABLE = 0.4, 1.3  # of a panel, where the sheet's width is given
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
    panels: Sequence[Panel], columns: int | None, load: Loader, total: float | None = None
) -> tuple[list[Box], float, float]:
    """Place panels in rows, `total` inches wide if given. Returns their boxes, and the size."""
    left, right, below, above, bar = (
        margin * text_scale() for margin in (LEFT, RIGHT, BELOW, ABOVE, COLORBAR)
    )
    bars = [bar if has_colorbar(panel) else 0.0 for panel in panels]

    def room(columns: int) -> float:
        margins = sum(left + right + max(bars[column::columns]) for column in range(columns))
        return ((total or 0) - margins) / columns

    if total and not columns:
        most = 2 if len(panels) == 4 else min(3, len(panels))
        columns = next((n for n in range(most, 1, -1) if room(n) >= COMFORTABLE), 1)
    columns = min(columns or (2 if len(panels) == 4 else 3), len(panels))
    if total and room(columns) < SMALLEST:
        raise ValueError(
            f"{total * 25.4:.0f} mm leaves no room for {columns} panels side by side with their "
            "labels; give fewer columns, or a smaller font.size in the style"
        )
    sizes = []
    for panel in panels:
        aspect = panel.aspect or _aspect(panel, load, columns == 1 < len(panels) and not total)
        width = min(room(columns) if total else WIDTHS.get(columns, NARROWEST), TALLEST / aspect)
        sizes.append((width, width * aspect))
    spans = [left + width + right + each for each, (width, _) in zip(bars, sizes, strict=True)]
    widths = [max(spans[column::columns]) for column in range(columns)]
    spare = (total - sum(widths)) / 2 if total else 0.0
    heights = [
        above + max(height for _, height in sizes[first : first + columns]) + below
        for first in range(0, len(panels), columns)
    ]
    boxes = []
    for number, (width, height) in enumerate(sizes):
        row, column = divmod(number, columns)
        corner = sum(widths[:column]) + left + spare, sum(heights[row:]) - above - height
        boxes.append(Box(*corner, width, height))
    return boxes, total or sum(widths), sum(heights)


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
