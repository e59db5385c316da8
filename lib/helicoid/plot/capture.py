"""Catching the figures that someone's own Matplotlib code saves or shows."""

import io
import os
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from PIL import Image as Picture

from helicoid.arrays import Array
from helicoid.plot.drawn import Drawn, loose_artists
from helicoid.plot.pictures import picture_record
from helicoid.plot.sheets import panel_letter
from helicoid.plot.sketches import exact_hash
from helicoid.plot.style import ALARM, PRINT_DPI, TRUETYPE, defaults, plain, read_style

DPI = 150
KEPT = ("bbox_inches", "bbox_extra_artists", "pad_inches", "facecolor", "edgecolor", "transparent")


@dataclass
class Caught:
    """One figure, as it was when it was saved or shown."""

    pixels: Array
    pdf: bytes
    record: dict[str, Any]
    axes: list[Any]
    saved: bool


class Catcher:
    """Takes over `savefig` and `show` for the rest of the process."""

    def __init__(self, style: str, width: float | None, letters: bool, banner: str) -> None:
        self.width, self.letters, self.banner = width, letters, banner
        self.caught: list[Caught] = []
        self._savefig = Figure.savefig
        self._style = read_style(style) if style else {}
        mpl.use("agg")
        import matplotlib.pyplot as plt

        def savefig(figure: Figure, target: Any = None, *rest: Any, **options: Any) -> None:
            if hasattr(target, "write"):  # the script goes on to use what is written
                self._savefig(figure, target, *rest, **options)
            self.catch(figure, {key: options[key] for key in KEPT if key in options}, saved=True)

        Figure.savefig = savefig  # type: ignore[assignment,method-assign]
        Figure.show = lambda figure, *_, **__: self._shown(figure)  # type: ignore[method-assign]
        plt.show = lambda *_, **__: self.show()
        # A script may ask for a window, and there is no screen.
        plt.switch_backend("agg")
        mpl.use = plt.switch_backend = lambda *_, **__: None  # type: ignore[assignment]
        plt.pause = lambda interval: None

    def start(self) -> None:
        """Set the style. A matplotlibrc counts only in the working folder, where it is shared."""
        local = read_style("matplotlibrc") if os.path.isfile("matplotlibrc") else {}
        mpl.rcParams.update(defaults() | local | self._style)

    def show(self) -> None:
        """Catch the open figures, and close them, as a user would close their windows."""
        import matplotlib.pyplot as plt

        for number in plt.get_fignums():
            self._shown(plt.figure(number))
        plt.close("all")

    def display(self, *things: Any, **options: Any) -> None:
        """Catch the figures among what a notebook displays."""
        for thing in things:
            if isinstance(thing, Figure):
                self.catch(thing, {})

    def _shown(self, figure: Figure) -> None:
        if figure.axes and all(each.axes != figure.axes for each in self.caught):
            self.catch(figure, {})

    def catch(self, figure: Figure, options: dict[str, Any], *, saved: bool = False) -> None:
        """Draw a figure now.

        One that is saved twice, as in two formats, is caught once. One that was only shown gives
        way to its later state, as when a notebook adds to it from cell to cell.
        """
        if not figure.axes and not loose_artists(figure):
            return
        added = self._dress(figure)
        settings: dict[Any, Any] = dict(TRUETYPE)
        if self.width:
            options = options | {"bbox_inches": None}
            settings["savefig.bbox"] = "standard"
        png, pdf = io.BytesIO(), io.BytesIO()
        with mpl.rc_context(settings):
            quickly = {"compress_level": 0}
            dpi = PRINT_DPI if self.width else DPI
            self._savefig(figure, png, format="png", dpi=dpi, pil_kwargs=quickly, **options)
            stamps = {"CreationDate": None}
            self._savefig(figure, pdf, format="pdf", dpi=PRINT_DPI, metadata=stamps, **options)
        figure.draw_without_rendering()
        groups: list[list[Any]] = [[axes] for axes in figure.axes] or [[]]
        groups[-1] += loose_artists(figure)
        drawn = [Drawn(group) for group in groups]
        for artist in added:
            artist.remove()
        picture = Picture.open(png).convert("RGBA")
        paper = Picture.alpha_composite(Picture.new("RGBA", picture.size, "white"), picture)
        pixels = np.asarray(paper.convert("RGB"))
        record = picture_record([pixels], drawn) | {"arrays": exact_hash(drawn), "panels": []}
        record["titles"] = [axes.get_title() for axes in figure.axes] or [""]
        new = Caught(pixels, pdf.getvalue(), record, list(figure.axes), saved)
        for number, earlier in enumerate(self.caught):
            if not earlier.saved and set(earlier.axes) & set(figure.axes):
                self.caught[number] = new
                return
        if not any(_same(each, figure, record) for each in self.caught):
            self.caught.append(new)

    def _dress(self, figure: Figure) -> list[Any]:
        """Fit a figure to the width, and add its letters and its banner, which are returned."""
        added: list[Any] = []
        panels = [axes for axes in figure.axes if not hasattr(axes, "_colorbar")]
        places = {axes.get_position(original=True).bounds: axes for axes in panels}  # twins share
        for number, axes in enumerate(places.values() if self.letters else ()):
            where: Any = {"xycoords": "axes fraction", "textcoords": "offset points"}
            added += [axes.annotate(f"({panel_letter(number)})", (0, 1), (0, 4), **where)]
        if self.banner:
            look: Any = {"color": ALARM, "weight": "bold", "ha": "center", "va": "top"}
            added += [figure.text(0.5, 0.995, plain(self.banner), backgroundcolor="w", **look)]
        wide, high = figure.get_size_inches()
        if self.width and wide != self.width:
            figure.set_size_inches(self.width, high * self.width / wide)
            # Text keeps its size in points, so the margins must be found again.
            laid_out = type(figure.get_layout_engine()).__name__ == "ConstrainedLayoutEngine"
            if not laid_out and all(axes.get_subplotspec() for axes in figure.axes):
                figure.tight_layout(pad=0.4)
        return added


def _same(earlier: Caught, figure: Figure, record: dict[str, Any]) -> bool:
    if earlier.axes != figure.axes:
        return False
    pairs = zip(earlier.record["drawn"], record["drawn"], strict=True)
    return all(_close(one.split(), other.split()) for one, other in pairs)


def _close(one: list[str], other: list[str]) -> bool:
    sums = zip(one[2].split(","), other[2].split(","), strict=True)
    return one[:2] == other[:2] and all(abs(int(a) - int(b)) <= 10 for a, b in sums)
