"""Catching the figures that someone's own Matplotlib code saves or shows."""

import io
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import get_registered_canvas_class
from matplotlib.figure import Figure
from PIL import Image as Picture

from helicoid.arrays import Array
from helicoid.plot.drawn import Drawn, loose_artists
from helicoid.plot.foreign import on_white, view_of
from helicoid.plot.pictures import picture_record
from helicoid.plot.saving import Layout, file_name, save, unmoved
from helicoid.plot.sheets import panel_letter
from helicoid.plot.sketches import exact_hash
from helicoid.plot.style import ALARM, PRINT_DPI, TRUETYPE, defaults, plain, read_style
from helicoid.tracing.looking import content

DPI = 150
KEPT = ("bbox_inches", "bbox_extra_artists", "pad_inches", "facecolor", "edgecolor", "transparent")


@dataclass(eq=False)
class Caught:
    """One figure, as it was when it was saved or shown."""

    pixels: Array
    pdf: bytes
    record: dict[str, Any]
    axes: list[Any] = field(default_factory=list)
    saved: bool = False
    frame: bool = False
    """Whether it is a frame of a movie."""
    names: set[str] = field(default_factory=set)
    """What it was saved as, without folder or suffix."""
    files: dict[str, str] = field(default_factory=dict)
    """The script's own files that show it, each with its hash when it was saved."""

    def note_file(self, file: str | Path) -> None:
        """Learn that a file shows this figure."""
        self.files[os.path.abspath(file)] = content(os.fspath(file))

    def unchanged_files(self) -> list[str]:
        """Those that the script has not worked on since. The figure's verdict speaks for them."""
        same = [file for file, digest in self.files.items() if content(file) == digest]
        inside = [Path(file) for file in same if Path(file).is_relative_to(Path.cwd())]
        return [file.relative_to(Path.cwd()).as_posix() for file in inside]


class Catcher:
    """Watches `savefig`, and takes over `show`, for the rest of the process."""

    def __init__(
        self, style: str, width: float | None, letters: bool, banner: str, wanted: int
    ) -> None:
        self.width, self.letters, self.banner, self._wanted = width, letters, banner, wanted
        self.caught: list[Caught] = []
        self.by_name: dict[str | None, Caught] = {}
        self._savefig, self._process, self._root = Figure.savefig, os.getpid(), os.getcwd()
        self._style = read_style(style) if style else {}
        self._backend = ""
        self._undressed: dict[Figure, Layout] = {}
        mpl.use("agg")
        os.environ["MPLBACKEND"] = "agg"  # or a process that the script spawns would open windows
        import matplotlib.pyplot as plt

        def savefig(figure: Figure, fname: Any, **options: Any) -> None:
            frame = sys._getframe(1).f_globals.get("__name__") == "matplotlib.animation"
            self._saved(figure, fname, options, frame)

        def use(backend: str, *_: Any, **__: Any) -> None:
            self._backend = str(backend).lower()  # for its files; there is no screen for a window

        def tight_layout(figure: Figure, usual: Any = Figure.tight_layout, **options: Any) -> None:
            try:
                usual(figure, **options)
            except ValueError:  # only LaTeX can set its text
                if self._backend != "pgf":
                    raise
                get_registered_canvas_class("pgf")(figure)
                usual(figure, **options)

        Figure.savefig, Figure.tight_layout = savefig, tight_layout  # type: ignore[assignment,method-assign]
        Figure.show = lambda figure, *_, **__: self._shown(figure)  # type: ignore[method-assign]
        plt.show = lambda *_, **__: self.show()
        plt.switch_backend("agg")
        mpl.use = plt.switch_backend = use  # type: ignore[assignment]
        plt.pause = lambda interval: None

    def figures(self, count: int) -> list[Caught]:
        """All that were caught, in order. Frames of a movie count only if that gives `count`."""
        stills = [each for each in self.caught if not each.frame]
        return self.caught if len(stills) != count == len(self.caught) else stills

    def _saved(self, figure: Figure, target: Any, options: dict[str, Any], frame: bool) -> None:
        file = file_name(target, options) if isinstance(target, str | bytes | os.PathLike) else ""
        written = False
        if hasattr(target, "write"):  # the script goes on to use what is written
            self._savefig(figure, target, **options)
        else:
            with unmoved(figure), self._with_banner(figure):
                if figure in self._undressed and figure.get_size_inches()[0] == self.width:
                    self._undressed[figure].restore()
                savefig = partial(self._savefig, figure)
                if file:
                    written = save(savefig, file, self._backend, self._root, **options)
                else:
                    savefig(target, **options)  # a page of a PdfPages
        if os.getpid() != self._process or (frame and len(self.caught) >= self._wanted):
            return
        dots = options.get("dpi") or mpl.rcParams["savefig.dpi"]
        kept = {key: options[key] for key in KEPT if key in options}
        new = None
        try:
            if not _is_pgf(figure):
                new = self._drawn(figure, kept, figure.dpi if dots == "figure" else dots)
        except ValueError:  # Matplotlib cannot set its text, as when it uses the paper's macros
            if "pgf" not in (self._backend, options.get("backend"), file.rpartition(".")[2]):
                raise
            get_registered_canvas_class("pgf")(figure)
        if _is_pgf(figure):
            new = self._set_by_latex(figure, kept)
        if new is None:
            return
        new.saved, new.frame = True, frame
        same = self._keep(new, figure)
        if file and not frame:
            name = Path(file).stem
            same.names.add(name)
            if name not in self.by_name or not _same(self.by_name[name], figure, new.record):
                self.by_name[name] = new
            for each in (same, self.by_name[name]):
                if written and each.pixels.shape == new.pixels.shape:
                    each.note_file(file)

    def _set_by_latex(self, figure: Figure, options: dict[str, Any]) -> Caught:
        with tempfile.TemporaryDirectory(prefix="helicoid-") as folder:
            self._savefig(figure, pdf := Path(folder, "figure.pdf"), backend="pgf", **options)
            return Caught(*view_of(pdf, None, self.banner), list(figure.axes))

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
                self.catch(thing)

    def _shown(self, figure: Figure) -> None:
        if figure.axes and all(each.axes != figure.axes for each in self.caught):
            self.catch(figure)

    def catch(self, figure: Figure) -> None:
        """Draw a figure that is shown."""
        if not _is_pgf(figure) and (new := self._drawn(figure, {}, 0)):
            self._keep(new, figure)

    def _keep(self, new: Caught, figure: Figure) -> Caught:
        """Add a figure to those in order, and return what stands for it there.

        One that is saved twice, as in two formats, is there once. One that was only shown gives
        way to its later state, as when a notebook adds to it from cell to cell.
        """
        for number, earlier in enumerate(self.caught):
            if not earlier.saved and set(earlier.axes) & set(figure.axes):
                self.caught[number] = new
                return new
        if same := next((each for each in self.caught if _same(each, figure, new.record)), None):
            same.frame &= new.frame
            return same
        self.caught.append(new)
        return new

    def _drawn(self, figure: Figure, options: dict[str, Any], dots: float) -> Caught | None:
        """The checked view. Rasters in its PDF have at least the `dots` to the inch asked for."""
        if not figure.axes and not loose_artists(figure):
            return None
        settings: dict[Any, Any] = dict(TRUETYPE)
        if self.width:
            options = options | {"bbox_inches": None}
            settings["savefig.bbox"] = "standard"
        png, pdf = io.BytesIO(), io.BytesIO()
        with self._with_letters(figure), self._with_banner(figure):
            self._fit(figure)
            with mpl.rc_context(settings):
                quickly = {"compress_level": 0}
                dpi = PRINT_DPI if self.width else DPI
                self._savefig(figure, png, format="png", dpi=dpi, pil_kwargs=quickly, **options)
                stamps, dpi = {"CreationDate": None}, max(dots, PRINT_DPI)  # type: ignore[assignment]
                self._savefig(figure, pdf, format="pdf", dpi=dpi, metadata=stamps, **options)
            figure.draw_without_rendering()
            groups: list[list[Any]] = [[axes] for axes in figure.axes] or [[]]
            groups[-1] += loose_artists(figure)
            drawn = [Drawn(group) for group in groups]
        pixels = np.asarray(on_white(Picture.open(png)))
        record = picture_record([pixels], drawn) | {"arrays": exact_hash(drawn), "panels": []}
        record["titles"] = [axes.get_title() for axes in figure.axes] or [""]
        return Caught(pixels, pdf.getvalue(), record, list(figure.axes))

    @contextmanager
    def _with_letters(self, figure: Figure) -> Iterator[None]:
        panels = [axes for axes in figure.axes if not hasattr(axes, "_colorbar")]
        places = {axes.get_position(original=True).bounds: axes for axes in panels}  # twins share
        where: Any = {"xycoords": "axes fraction", "textcoords": "offset points"}
        with ExitStack() as added:
            for number, axes in enumerate(places.values() if self.letters else ()):
                letter = axes.annotate(f"({panel_letter(number)})", (0, 1), (0, 4), **where)
                added.callback(letter.remove)
            yield

    @contextmanager
    def _with_banner(self, figure: Figure) -> Iterator[None]:
        look: Any = {"color": ALARM, "weight": "bold", "ha": "center", "va": "top"}
        with ExitStack() as added:
            if self.banner:
                words = figure.text(0.5, 0.995, plain(self.banner), backgroundcolor="w", **look)
                added.callback(words.remove)
            yield

    def _fit(self, figure: Figure) -> None:
        """Give a figure the width that was asked for."""
        wide, high = figure.get_size_inches()
        if self.width and wide != self.width:
            self._undressed[figure] = Layout(figure)
            figure.set_size_inches(self.width, high * self.width / wide)
            # Text keeps its size in points, so the margins must be found again.
            laid_out = type(figure.get_layout_engine()).__name__ == "ConstrainedLayoutEngine"
            if not laid_out and all(axes.get_subplotspec() for axes in figure.axes):
                figure.tight_layout(pad=0.4)


def _is_pgf(figure: Figure) -> bool:
    return type(figure.canvas).__name__ == "FigureCanvasPgf"


def _same(earlier: Caught, figure: Figure, record: dict[str, Any]) -> bool:
    if earlier.axes != figure.axes or len(earlier.record["drawn"]) != len(record["drawn"]):
        return False
    if not record["drawn"]:  # LaTeX has set it
        return bool(earlier.record["pixels"] == record["pixels"])
    pairs = zip(earlier.record["drawn"], record["drawn"], strict=True)
    return all(_close(one.split(), other.split()) for one, other in pairs)


def _close(one: list[str], other: list[str]) -> bool:
    sums = zip(one[2].split(","), other[2].split(","), strict=True)
    return one[:2] == other[:2] and all(abs(int(a) - int(b)) <= 10 for a, b in sums)
