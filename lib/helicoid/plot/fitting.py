"""Fitting drawn panels together, with margins that hold their labels and no more."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import ScaledTranslation

from helicoid.plot.frames import Frame
from helicoid.plot.layout import Box, Grid, Margins, ratio
from helicoid.plot.lettering import Letters
from helicoid.plot.looks import Look
from helicoid.plot.marks import draw_legend
from helicoid.plot.panels import Cube, Drawing, Graph, Wiggle
from helicoid.plot.plates import Plate
from helicoid.plot.rasters import add_samples, east_scale
from helicoid.plot.samples import LEVELS, NUDGE
from helicoid.plot.sharing import bar_blocks, legend_of, share_axes, unite_ranges
from helicoid.plot.style import PRINT_DPI, plain, text_scale

AIR = 0.07  # inches, about all that belongs to a panel
BAR_GAP, BAR_WIDTH = 0.1, 0.11
LEGEND = {"handlelength": 1.6, "handletextpad": 0.5, "columnspacing": 1.2, "labelspacing": 0.25}


class Fitting:
    """Lays out plates whose insides are drawn, but for those of scripts.

    `styled` leaves frames to Matplotlib. `steady` keeps the usual margins, for a movie's frames.
    """

    def __init__(
        self, figure: Figure, plates: Sequence[Plate], grid: Grid, styled: bool, steady: bool
    ) -> None:
        self.figure, self.plates, self.grid, self.styled = figure, plates, grid, styled
        self.titles, self.keys = Letters("axes.titlesize"), Letters("legend.fontsize")
        unite_ranges(plates, grid)
        for number, plate in enumerate(plates):
            plate.frames = _frames(plate)
            if isinstance(plate.panel, Graph) and plate.panel.equal and not plate.panel.aspect:
                grid.aspects[number] = _true_aspect(plate.axes)
        self.sizes = grid.sizes(least=-math.inf)
        share_axes(plates, grid, self.sizes)
        self.bars = [(block, self._bar(block)) for block in bar_blocks(plates, grid)]
        usual = list(grid.margins)
        # Where the sheet's width is given, panels grow as their margins shrink, and ticks change.
        for _ in range(3 if grid.total else 1):
            self.sizes = grid.sizes(least=-math.inf)
            self._choose_ticks()
            self.legends = self._legends()
            grid.margins = [self._margins(number, usual[number]) for number in range(len(plates))]
            self._close_seams()
            self._make_room_for_bars()
        if steady:
            grid.margins = [_at_least(*pair) for pair in zip(grid.margins, usual, strict=True)]

    def finish(self, look: Look, banner: float) -> None:
        """Size the figure, with `banner` inches to spare at the top, and put all in its place."""
        boxes, width, height = self.grid.arrange()
        dpi = PRINT_DPI if self.grid.total else self._dpi(look)
        self.figure.set_dpi(dpi)
        width = width if self.grid.total else math.ceil(width * dpi) / dpi
        self.figure.set_size_inches(width, math.ceil((height + banner) * dpi) / dpi)
        for plate, box in zip(self.plates, boxes, strict=True):
            self._place(plate.axes, box)
            for frame in plate.frames:
                frame.finish()
        for block, frame in self.bars:
            top, bottom = boxes[block[0][-1]], boxes[block[-1][-1]].bottom
            left = max(boxes[row[-1]].left + boxes[row[-1]].width for row in block) + BAR_GAP
            self._place(frame.axes, Box(left, bottom, BAR_WIDTH, top.bottom + top.height - bottom))
            frame.finish()
        for number, (columns, _) in self.legends.items():
            axes = self.plates[number].axes
            above = axes.transAxes + ScaledTranslation(
                0, self._clearance(number), self.figure.dpi_scale_trans
            )
            place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "bbox_transform": above}
            place |= {"frameon": False, "borderpad": 0, "borderaxespad": 0}
            if self._hangs(number):
                place = {"loc": "upper right"}
            draw_legend(axes, self.plates[number].panel, ncols=columns, **place, **LEGEND)

    def _hangs(self, number: int) -> bool:
        """Whether a panel is joined to the one above, so that there is no room over it."""
        return self.grid.columns == 1 and self.grid.is_joined(number)

    def write_title(self, number: int) -> None:
        """Write a panel's title, level with the others of its row."""
        plate, title = self.plates[number], self._title(number)
        if self._hangs(number):
            box = {"facecolor": "white", "linewidth": 0, "alpha": 0.85, "pad": 1.5}
            place: Any = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
            plate.axes.annotate(plain(title), (0, 1), (4, -4), bbox=box, **place)
            return
        plate.axes.set_title(plain(title), y=1.0, pad=72 * self._under_title(number))
        if isinstance(plate.panel, Cube):  # over the top face, as far as it fits there
            half = self.titles.width(title) / 2 / self.sizes[number][0]
            plate.axes.title.set_x(min(max(plate.frames[0].share[0] / 2, half), 0.5))

    def _place(self, axes: Axes, box: Box) -> None:
        """Put axes on whole pixels and a little, so that no edge or middle lies on a rounding."""
        dpi, (width, height) = self.figure.dpi, self.figure.bbox.size
        left, right = (round(x * dpi + NUDGE) + NUDGE for x in (box.left, box.left + box.width))
        bottom, top = (
            round(y * dpi + NUDGE) + NUDGE for y in (box.bottom, box.bottom + box.height)
        )
        axes.set_position(
            (left / width, bottom / height, (right - left) / width, (top - bottom) / height)
        )

    def _dpi(self, look: Look) -> int:
        """Enough for a pixel to each sample in view."""
        needed = 0.0
        for plate, size in zip(self.plates, self.sizes, strict=True):
            for frame in plate.frames:
                for image in frame.axes.images:
                    counts = image.get_size()[::-1]
                    extents = np.ptp(np.reshape(image.get_extent(), (2, 2)), axis=1)
                    views = np.ptp([frame.axes.get_xlim(), frame.axes.get_ylim()], axis=1)
                    needed = max(needed, *(counts * views / extents / size / frame.share))
        return min(max(10 * math.ceil(needed / 10 - 1e-6), look.dpi[0]), look.dpi[1])

    def _title(self, number: int) -> str:
        return self.titles.wrapped(
            self.plates[number].title, max(self.sizes[number][0] + 0.05, 1.2)
        )

    def _clearance(self, number: int) -> float:
        """Between the frame and what stands over it."""
        return 0.1 if isinstance(self.plates[number].panel, Cube) else 0.04

    def _under_title(self, number: int) -> float:
        row = self.grid.rows()[number // self.grid.columns]
        rows = max(self.legends.get(each, (0, 0))[1] for each in row)
        legend = rows * self.keys.size * 1.3 + 0.02 * bool(rows)
        return max(map(self._clearance, row)) + 0.03 + legend

    def _choose_ticks(self) -> None:
        for plate, size in zip(self.plates, self.sizes, strict=True):
            for frame in plate.frames:
                frame.choose(*size)
        for column in range(self.grid.columns):
            frames = [f for plate in self.plates[column :: self.grid.columns] for f in plate.frames]
            rooms = [frame.past_numbers() for frame in frames]
            for frame, own in zip(frames, rooms, strict=True):
                frame.indent = max(room for room in rooms if room < own + 0.25)

    def _legends(self) -> dict[int, tuple[int, int]]:
        """The columns and rows of each legend that is not the same as the one before, or above."""
        legends, last = {}, None
        entries = [legend_of(plate) for plate in self.plates]
        for number, own in enumerate(entries):
            over = entries[number - self.grid.columns] if number >= self.grid.columns else None
            if not own or own in (last, over):
                continue
            last, room = own, self.sizes[number][0]
            for other in self.grid.rows()[number // self.grid.columns]:
                if other > number and all(each == own for each in entries[number : other + 1]):
                    room += self.sizes[other][0]
            extra = (
                LEGEND["handlelength"] + LEGEND["handletextpad"] + LEGEND["columnspacing"]
            ) * self.keys.size
            widths = [self.keys.width(entry[0]) + extra for entry in own]
            for rows in range(1, len(own) + 1):
                columns = math.ceil(len(own) / rows)
                if sum(part.max() for part in np.array_split(widths, columns)) <= room + 0.15:
                    break
            legends[number] = columns, rows
        return legends

    def _margins(self, number: int, usual: Margins) -> Margins:
        plate, width = self.plates[number], self.sizes[number][0]
        title = self._title(number)
        above = self._under_title(number) + self.titles.height(title) + AIR / 2
        if isinstance(plate.panel, Drawing):
            return Margins(usual.left, usual.right, usual.below, above + AIR)
        spill = (self.titles.width(title) - width) / 2
        left = max(spill, plate.frames[0].overhang()[0], *(f.beside() for f in plate.frames))
        right = max(spill, plate.frames[:2][-1].overhang()[1])
        if isinstance(plate.panel, Wiggle | Cube):  # for the scale, or the arrowheads
            right = max(right, 0.17 * text_scale() if isinstance(plate.panel, Wiggle) else 0.06)
        if number in self.legends and self.legends[number][0] == 1:
            widest = max(self.keys.width(entry[0]) for entry in legend_of(plate))
            right = max(right, widest + 2.1 * self.keys.size - width)
        air = AIR * (2 if self.styled else 1)  # a style may lengthen ticks and their gaps
        below = max(frame.below() for frame in plate.frames)
        return Margins(left + air, right + AIR, below + air, above)

    def _close_seams(self) -> None:
        margins = self.grid.margins
        for number in filter(self.grid.is_joined, range(len(margins))):
            if self.grid.columns == 1:
                margins[number - 1].below = margins[number].above = 0.0
            else:
                margins[number - 1].right = margins[number].left = 0.0

    def _bar(self, block: list[list[int]]) -> Frame:
        plate = self.plates[block[0][-1]]
        assert plate.colored
        colors, label = plate.colored
        low, high = map(float, colors.get_clim())
        low, high = (low, high) if low < high else (low - 0.5, high + 0.5)
        axes = self.figure.add_axes((0, 0, 1, 1), axes_class=type(plate.axes))
        ramp = low + (high - low) * (np.arange(LEVELS)[:, None] + 0.5) / LEVELS
        add_samples(axes, ramp, (0, 1, low, high), colors.get_cmap(), (low, high))
        axes.set_ylabel(plain(label), size=8 * text_scale())
        plate.extras.append(axes)
        frame = Frame(axes)
        frame.x.ticked, frame.on_right, frame.labels = False, True, frame.numbers
        return frame

    def _make_room_for_bars(self) -> None:
        for block, frame in self.bars:
            frame.choose(BAR_WIDTH, sum(self.sizes[row[-1]][1] for row in block))
            for row in block:
                if len(row) == len(block[0]):
                    margins = self.grid.margins[row[-1]]
                    needed = (
                        BAR_GAP + BAR_WIDTH + frame.beside() + AIR * (2.5 if self.styled else 1.5)
                    )
                    margins.bar = max(needed - margins.right, 0.0)


def _frames(plate: Plate) -> list[Frame]:
    if isinstance(plate.panel, Drawing):
        return []
    if not isinstance(plate.panel, Cube):
        return [Frame(plate.axes, grid=isinstance(plate.panel, Graph))]
    whole = np.asarray(plate.axes.get_position().size)
    faces: list[Any] = plate.axes.child_axes
    front, side, top = (
        Frame(face, tuple(np.round(face.get_position().size / whole, 6).tolist())) for face in faces
    )
    side.y.ticked = top.x.ticked = False
    side.x.tight[0] = top.y.tight[0] = front.x.tight[1] = True
    return [front, side, top]


def _true_aspect(axes: Axes) -> float:
    x, y = (
        r.get_transform().transform(r.get_view_interval()).ravel() for r in (axes.xaxis, axes.yaxis)
    )
    return round(ratio(y, x), 6) / east_scale(axes.get_xlabel(), axes.get_ylabel(), y.tolist())


def _at_least(margins: Margins, usual: Margins) -> Margins:
    right = max(margins.right + margins.bar, usual.right + usual.bar)
    return Margins(
        max(margins.left, usual.left),
        right,
        max(margins.below, usual.below),
        max(margins.above, usual.above),
    )
