"""Where panels go on a sheet, in inches.

Margins take the place of Matplotlib's layout engines, which draw each figure several times.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from helicoid.plot.looks import Look
from helicoid.plot.marks import coordinates
from helicoid.plot.panels import Cube, Dots, Drawing, Graph, Image, Panel, Raster, marks_of
from helicoid.plot.rasters import cube_shape, east_scale, edges, raster_field
from helicoid.plot.style import Loader, caption_of, text_scale

WIDTHS = {1: 6.2, 2: 3.9, 3: 2.8}  # of a panel, by the number of columns
NARROWEST, TALLEST = 2.2, 4.8
SMALLEST, COMFORTABLE = 0.4, 1.3  # of a panel, where the sheet's width is given
COLORBAR = 0.85


@dataclass
class Box:
    """A panel's place, from the sheet's lower left corner."""

    left: float
    bottom: float
    width: float
    height: float


@dataclass
class Margins:
    """The room about a panel. The defaults hold the usual labels."""

    left: float = 0.82
    right: float = 0.15
    below: float = 0.52
    above: float = 0.42
    bar: float = 0.0


def has_colorbar(panel: Panel) -> bool:
    """Whether the panel needs room for a colour bar."""
    if isinstance(panel, Raster):
        return panel.colorbar
    return any(isinstance(mark, Dots) and mark.by_value for mark in marks_of(panel))


def usual_margins(panel: Panel) -> Margins:
    """Margins that need no knowledge of the labels."""
    usual = Margins(bar=COLORBAR if has_colorbar(panel) else 0.0)
    return Margins(*(each * text_scale() for each in astuple(usual)))


class Grid:
    """Panels in rows, `total` inches wide if that is given."""

    def __init__(
        self,
        panels: Sequence[Panel],
        columns: int | None,
        total: float | None,
        load: Loader,
        look: Look,
    ) -> None:
        self.panels, self.total = panels, total
        self.margins = [usual_margins(panel) for panel in panels]
        if total and not columns:
            most = 2 if len(panels) == 4 else min(3, len(panels))
            columns = next((n for n in range(most, 1, -1) if self._room(n) >= COMFORTABLE), 1)
        self.columns = min(columns or (2 if len(panels) == 4 else 3), len(panels))
        stacked = len(panels) if self.columns == 1 < len(panels) and not total else 0
        self.aspects = [panel.aspect or _aspect(panel, load, stacked, look) for panel in panels]
        for panel in panels:
            if not 0.05 <= panel.size <= 4:
                raise ValueError(f"a panel's size must be from 0.05 to 4, not {panel.size}")
            if panel.join and not look.fitted:
                raise ValueError("join=True needs Factory(look=2)")

    def rows(self) -> list[range]:
        """The numbers of the panels in each row."""
        every = range(len(self.panels))
        return [every[first : first + self.columns] for first in every[:: self.columns]]

    def is_joined(self, number: int) -> bool:
        """Whether a panel touches the one before it."""
        return (
            self.panels[number].join
            and number > 0
            and (self.columns == 1 or number % self.columns > 0)
        )

    def _room(self, columns: int) -> float:
        taken = [self.margins[column::columns] for column in range(columns)]
        lefts = [max(each.left for each in column) for column in taken]
        spans = (
            max(left + each.right + each.bar for each in column)
            for left, column in zip(lefts, taken, strict=True)
        )
        return ((self.total or 0) - sum(spans)) / columns

    def sizes(self, least: float = SMALLEST) -> list[tuple[float, float]]:
        """The width and the height of each panel."""
        usual = WIDTHS.get(self.columns, NARROWEST)
        if self.total:
            if self._room(self.columns) < least:
                raise ValueError(
                    f"{self.total * 25.4:.0f} mm leaves no room for {self.columns} panels side by "
                    "side with their labels; give fewer columns, or a smaller font.size in the "
                    "style"
                )
            scales = [panel.size for panel in self.panels]
            widest = [max(scales[column :: self.columns]) for column in range(self.columns)]
            usual = max(self._room(self.columns), SMALLEST) / max(sum(widest) / self.columns, 1)
        sizes: list[tuple[float, float]] = []
        for number, (panel, aspect) in enumerate(zip(self.panels, self.aspects, strict=True)):
            width = min(usual, TALLEST / aspect) * panel.size
            height = width * aspect
            if self.is_joined(number):
                before = sizes[-1]
                width, height = (before[0], height) if self.columns == 1 else (width, before[1])
            sizes.append((width, height))
        return sizes

    def arrange(self, least: float = SMALLEST) -> tuple[list[Box], float, float]:
        """The panels' boxes, and the sheet's width and height."""
        sizes, margins, columns = self.sizes(least), self.margins, self.columns
        lefts = [max(each.left for each in margins[column::columns]) for column in range(columns)]
        spans = [
            lefts[number % columns] + width + each.right + each.bar
            for number, (each, (width, _)) in enumerate(zip(margins, sizes, strict=True))
        ]
        widths = [max(spans[column::columns]) for column in range(columns)]
        spare = (self.total - sum(widths)) / 2 if self.total else 0.0
        aboves = [max(margins[number].above for number in row) for row in self.rows()]
        heights = [
            max(above + sizes[number][1] + margins[number].below for number in row)
            for above, row in zip(aboves, self.rows(), strict=True)
        ]
        boxes: list[Box] = []
        for number, (width, height) in enumerate(sizes):
            row, column = divmod(number, columns)
            left = sum(widths[:column]) + lefts[column] + spare
            if self.is_joined(number) and column:
                left = boxes[-1].left + boxes[-1].width
            boxes.append(Box(left, sum(heights[row:]) - aboves[row] - height, width, height))
        return boxes, self.total or sum(widths), sum(heights)


def _aspect(panel: Panel, load: Loader, stacked: int, look: Look) -> float:
    if isinstance(panel, Image):
        field = raster_field(panel, load)
        y, x = panel.ylim or edges(field, 0), panel.xlim or edges(field, 1)
        xlabel, ylabel = (
            panel.xlabel or caption_of(field.axes[1]),
            panel.ylabel or caption_of(field.axes[0]),
        )
        return ratio(y, x) / (east_scale(xlabel, ylabel, y) if look.true_aspect else 1)
    if isinstance(panel, Cube):
        return cube_shape(panel, raster_field(panel, load), look)[2]
    if isinstance(panel, Graph) and panel.equal:
        xs, ys, *_ = coordinates(marks_of(panel)[0], load)
        return ratio(panel.ylim or ys, panel.xlim or xs)
    if isinstance(panel, Graph) and stacked:
        return min(max(1.0 / stacked, 0.13), 0.28) if look.fitted else 0.24
    return 0.62 if isinstance(panel, Graph | Drawing) else 1.3


def ratio(y: Sequence[float] | np.ndarray, x: Sequence[float] | np.ndarray) -> float:
    """The range of y over that of x."""
    height, width = (float(np.nanmax(values) - np.nanmin(values)) or 1.0 for values in (y, x))
    return height / width
