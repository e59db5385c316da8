"""The frame about a pair of axes, with its ticks and labels.

Matplotlib makes five artists for each tick, and measures them several times for each file. Here
ticks are chosen once, and drawn as one path. A style file may set any of Matplotlib's many options
for ticks, so under one the same ticks are handed to Matplotlib.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform

from helicoid.arrays import Array
from helicoid.plot.drawn import DERIVED
from helicoid.plot.lettering import DIGIT, Letters
from helicoid.plot.panels import Math
from helicoid.plot.ticks import Ticks, choose_ticks

TICK, GAP = 2.5 / 72, 3 / 72  # inches: a tick's length, and the space before each row of text
Point = tuple[float, float]


class _Unticked:
    def set_clip_path(self, *arguments: Any, **options: Any) -> None:
        """Matplotlib's own would make ticks, in order to clip them."""


class _BareX(_Unticked, XAxis): ...


class _BareY(_Unticked, YAxis): ...


class Bare(Axes):
    """Axes with no ticks or spines, which are most of the cost of making axes."""

    def _init_axis(self) -> None:  # as a projection does, and likewise the next
        self.xaxis, self.yaxis = _BareX(self, clear=False), _BareY(self, clear=False)

    def _gen_axes_spines(self, *arguments: Any, **options: Any) -> dict[str, Any]:
        return {}

    def get_xaxis_transform(self, which: str = "grid") -> Any:
        """The same for ticks as for the grid, where something asks for ticks after all."""
        return super().get_xaxis_transform()

    def get_yaxis_transform(self, which: str = "grid") -> Any:
        """Likewise."""
        return super().get_yaxis_transform()

    def grid(self, *arguments: Any, **options: Any) -> None:
        """The frame draws it."""

    def tick_params(self, *arguments: Any, **options: Any) -> None:
        """The frame draws them."""


@dataclass
class Edge:
    """What is written along one axis."""

    ticks: Ticks = field(default_factory=Ticks)
    label: str = ""
    ticked: bool = True
    worded: bool = True
    """False where a neighbour shows the same axis."""
    tight: list[bool] = field(default_factory=lambda: [False, False])
    """At each end, whether another frame is so close that no label may stand out."""


class Frame:
    """Axes that take up `share` of a panel's width and height."""

    def __init__(self, axes: Axes, share: Point = (1.0, 1.0), *, grid: bool = False) -> None:
        self.axes, self.share, self.grid = axes, share, grid
        self.x, self.y = Edge(), Edge()
        self.on_right = False
        """Where the y axis is written."""
        self.numbers, self.labels = Letters("xtick.labelsize"), Letters("axes.labelsize")
        self.indent = 0.0
        """The least room for the numbers of the y axis, which brings labels into line."""
        self._size = (0.0, 0.0)

    def choose(self, width: float, height: float) -> None:
        """Choose the ticks for a panel of this size, in inches."""
        self._size = width * self.share[0], height * self.share[1]
        rulers = self.axes.xaxis, self.axes.yaxis
        for edge, ruler, inches in zip((self.x, self.y), rulers, self._size, strict=True):
            if not (edge.ticked or self.grid):
                continue
            edge.ticks = ticks = choose_ticks(ruler, inches, self.numbers)
            label = ruler.get_label_text() if edge.worded else ""
            edge.label = Math(label) if "$" in label else self.labels.wrapped(label, inches + 0.3)
            for number, (place, word) in enumerate(zip(ticks.places, ticks.words, strict=True)):
                half = (self.numbers.width(word) if edge is self.x else self.numbers.size) / 2
                rooms = place * inches, (1 - place) * inches
                cramped = any(t and room < half for t, room in zip(edge.tight, rooms, strict=True))
                if cramped or not edge.worded:
                    ticks.words[number] = ""

    def below(self) -> float:
        """The inches that the x axis takes."""
        return self._under_numbers() + (GAP + self.labels.height(self.x.label)) * bool(self.x.label)

    def beside(self) -> float:
        """The inches that the y axis takes."""
        return self.past_numbers() + (GAP + self.labels.height(self.y.label)) * bool(self.y.label)

    def overhang(self) -> Point:
        """How far the text of the x axis stands out, to the left and to the right."""
        ticks, width = self.x.ticks, self._size[0]
        halves = [self.numbers.width(word) / 2 for word in ticks.words]
        spans = [
            *zip(ticks.places, halves, strict=True),
            (0.5, self.labels.width(self.x.label) / 2),
        ]
        left = max(half - place * width for place, half in spans)
        right = max(half - (1 - place) * width for place, half in spans)
        return max(left, 0.0), max(right, 0.0)

    def _under_numbers(self) -> float:
        tallest = max(map(self.numbers.height, self.x.ticks.words), default=0.0)
        return TICK + (GAP / 2 + tallest) * bool(tallest)

    def past_numbers(self) -> float:
        """The inches that the ticks and numbers of the y axis take."""
        widest = max(map(self.numbers.width, self.y.ticks.words), default=0.0)
        return max(TICK + (GAP + widest) * bool(widest), self.indent * bool(self.y.label))

    def finish(self) -> None:
        """Add the frame to its axes."""
        if not isinstance(self.axes, Bare):
            self._hand_over()
            return
        self.axes.set_axis_off()
        if self.grid:
            self.axes.add_artist(_Strokes(self._draw_grid, zorder=0.5))
        self.axes.add_artist(_Strokes(self._draw, zorder=2.5))

    def _hand_over(self) -> None:
        for edge, ruler in ((self.x, self.axes.xaxis), (self.y, self.axes.yaxis)):
            start, end = ruler.get_view_interval()
            ruler.set_ticks(edge.ticks.values, labels=edge.ticks.words)
            ruler.set_view_interval(start, end, ignore=True)
            ruler.set_minor_formatter(mpl.ticker.NullFormatter())
            ruler.label.set_text(edge.label or ruler.get_label_text())
            ruler.label.set_visible(bool(edge.label))
        if self.on_right:
            self.axes.yaxis.tick_right()
            self.axes.yaxis.set_label_position("right")
        if self.grid and not mpl.rcParams["axes.grid"]:
            self.axes.grid(color="0.9", linewidth=0.5)
        elif not self.grid:
            self.axes.grid(False)
        self.axes.set_axisbelow(self.grid)

    def _draw_grid(self, renderer: Any) -> None:
        left, bottom, width, height = self.axes.bbox.bounds
        xs = [left + place * width for place in self.x.ticks.places]
        ys = [bottom + place * height for place in self.y.ticks.places]
        lines = [((x, bottom), (x, bottom + height)) for x in xs]
        _stroke(renderer, lines + [((left, y), (left + width, y)) for y in ys], "0.9", 0.5)

    def _draw(self, renderer: Any) -> None:
        left, bottom, width, height = self.axes.bbox.bounds
        right, top, inch = left + width, bottom + height, renderer.points_to_pixels(72)
        side, outward = (right, inch) if self.on_right else (left, -inch)
        corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
        lines = [(corners[number - 1], corners[number]) for number in range(4)]
        for kind, length in (("places", TICK), ("minor", TICK / 2)):
            xs = [left + at * width for at in getattr(self.x.ticks, kind) if self.x.ticked]
            ys = [bottom + at * height for at in getattr(self.y.ticks, kind) if self.y.ticked]
            lines += [((x, bottom), (x, bottom - length * inch)) for x in xs]
            lines += [((side, y), (side + length * outward, y)) for y in ys]
        _stroke(renderer, lines, "k", mpl.rcParams["axes.linewidth"])

        digit = DIGIT * self.numbers.size * inch
        for place, word in zip(self.x.ticks.places, self.x.ticks.words, strict=True):
            at = left + place * width, bottom - (TICK + GAP) * inch - digit
            _write(renderer, self.numbers, word, at, 0.5)
        for place, word in zip(self.y.ticks.places, self.y.ticks.words, strict=True):
            at = side + (TICK + GAP) * outward, bottom + place * height - digit / 2
            _write(renderer, self.numbers, word, at, 0.0 if self.on_right else 1.0)
        ascent = 0.85 * self.labels.size
        under = bottom - (self._under_numbers() + GAP + ascent) * inch
        _write(renderer, self.labels, self.x.label, (left + width / 2, under), 0.5)
        reach = self.past_numbers() + GAP + ascent if self.on_right else self.beside() - ascent
        middle = side + reach * outward, bottom + height / 2
        _write(renderer, self.labels, self.y.label, middle, 0.5, upright=True)


class _Strokes(Artist):
    def __init__(self, paint: Any, zorder: float) -> None:
        super().__init__()
        self._paint = paint
        self.set_zorder(zorder)
        self.set_gid(DERIVED)

    def draw(self, renderer: Any) -> None:
        self._paint(renderer)


def _stroke(renderer: Any, lines: list[tuple[Point, Point]], color: str, width: float) -> None:
    if lines:
        pen = renderer.new_gc()
        pen.set_foreground(color)
        pen.set_linewidth(width)
        pen.set_capstyle("projecting")
        pen.set_snap(True)
        points = [point for line in lines for point in line]
        path = Path(points, [Path.MOVETO, Path.LINETO] * len(lines))
        renderer.draw_path(pen, path, IdentityTransform())
        pen.restore()


def _write(
    renderer: Any, letters: Letters, text: str, at: Point, before: float, upright: bool = False
) -> None:
    """Write lines from the baseline of the first, with the share `before` of each before `at`."""
    if not text:
        return
    inch, pen = renderer.points_to_pixels(72), renderer.new_gc()
    pen.set_foreground("k")
    for number, line in enumerate(text.split("\n")):
        is_math = mpl.cbook.is_math_text(line)
        line = line if is_math else line.replace(r"\$", "$")
        width = letters.width(line) * inch
        if is_math:
            width = renderer.get_text_width_height_descent(line, letters.font, True)[0]
        back, down = before * width, number * letters.line * inch
        x, y = (at[0] + down, at[1] - back) if upright else (at[0] - back, at[1] - down)
        if isinstance(renderer, RendererAgg):
            ink, pad = _stamp(line, letters.font, renderer.dpi, round(width), is_math)
            if upright:
                ink, x = np.rot90(ink, -1), x + 2 * pad - len(ink)
            renderer.draw_image(pen, round(x) - pad, round(y) - pad, np.ascontiguousarray(ink))
        else:
            renderer.draw_text(pen, x, y, line, letters.font, 90 * upright, ismath=is_math)
    pen.restore()


@lru_cache(maxsize=4096)
def _stamp(line: str, font: Any, dpi: float, width: int, is_math: bool) -> tuple[Array, int]:
    """A line's pixels from the bottom up, and how far in from the left and the bottom it starts."""
    size = round(font.get_size_in_points() * dpi / 72)
    paper = RendererAgg(width + width // 8 + 2 * size, 5 * size // 2, dpi)
    pen = paper.new_gc()
    pen.set_foreground("k")
    paper.draw_text(pen, size, paper.height - size, line, font, 0, ismath=is_math)
    return np.asarray(paper.buffer_rgba())[::-1].copy(), size
