"""Whole figures, drawn and written as PNG and PDF."""

import io
import os
import runpy
import sys
import textwrap
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure

from helicoid.arrays import Array
from helicoid.io.field import Field
from helicoid.io.native import load as load_file
from helicoid.plot.drawn import Drawn, loose_artists
from helicoid.plot.fingerprints import array_record
from helicoid.plot.graphs import draw_graph, draw_wiggle
from helicoid.plot.layout import Box, arrange, has_colorbar
from helicoid.plot.panels import (
    Drawing,
    Graph,
    Math,
    Panel,
    Raster,
    Sheet,
    Source,
    Wiggle,
    split_source,
)
from helicoid.plot.pictures import picture_record, write_pictures
from helicoid.plot.rasters import draw_raster
from helicoid.plot.style import (
    ALARM,
    DPI,
    PRINT_DPI,
    TRUETYPE,
    Loader,
    house_style,
    plain,
    text_scale,
)

BANNER = 0.3  # inches
LETTERS_PER_INCH = 12.5  # of a title


def source_loader(reader: Callable[[str], Field] = load_file) -> Loader:
    """A function that reads sources, each file once."""
    read = cache(reader)

    def load(source: Source) -> Field:
        path, index = split_source(os.fspath(source))
        return read(path).window(index) if index else read(path)

    return load


def draw_sheet(sheet: Sheet, load: Loader, picture: Path) -> dict[str, Any]:
    """Write the PNG, the PDF and any frames. Returns the figure's record, for its verdict."""
    with house_style(sheet.style):
        figure, groups = compose(sheet, load)
        frames = [
            compose(replace(sheet, panels=[panel], columns=None, letters=None), load)
            for panel in sheet.movie
        ]
        pictures = [_pixels(each) for each in (figure, *(frame for frame, _ in frames))]
        groups += [[axes for _, (group,) in frames for axes in group]] if frames else []
        drawn = [Drawn(group) for group in groups]
        buffer, printed = io.BytesIO(), sheet.width or sheet.style
        with mpl.rc_context(TRUETYPE if printed or sheet.truetype else {}):
            dpi = PRINT_DPI if printed else 150
            mpl.rcParams["savefig.bbox"] = "standard"  # a style must not change the width
            figure.savefig(buffer, format="pdf", dpi=dpi, metadata={"CreationDate": None})
    write_pictures(str(picture), pictures, buffer.getvalue())
    return picture_record(pictures, drawn) | array_record(sheet, load)


def compose(sheet: Sheet, load: Loader) -> tuple[Figure, list[list[Any]]]:
    """Draw a sheet's panels on a new figure, inside `house_style`. Also returns each one's axes."""
    boxes, width, height = arrange(sheet.panels, sheet.columns, load, sheet.width)
    height += BANNER if sheet.banner else 0.0
    if sheet.width:
        figure = Figure((width, round(height * PRINT_DPI) / PRINT_DPI), PRINT_DPI)
    else:
        figure = Figure((round(width * DPI) / DPI, round(height * DPI) / DPI), DPI)
    figure.set_layout_engine("none")  # a style may ask for one
    FigureCanvasAgg(figure)

    def axes_at(box: Box) -> Axes:
        place = box.left / width, box.bottom / height, box.width / width, box.height / height
        return figure.add_axes(place)

    groups: list[list[Any]] = []
    scale = text_scale()
    lettered = len(sheet.panels) > 1 if sheet.letters is None else sheet.letters
    for number, (panel, box) in enumerate(zip(sheet.panels, boxes, strict=True)):
        earlier = len(figure.axes)
        axes = axes_at(box)
        colored = _draw_panel(axes, panel, load)
        title = f"({panel_letter(number)}) {panel.title}" if lettered else panel.title
        if not isinstance(panel.title, Math):
            title = plain(textwrap.fill(title, int((box.width / scale + 0.6) * LETTERS_PER_INCH)))
        # A given height spares Matplotlib from measuring every tick label to place the title.
        axes.set_title(title, y=1.0, pad=4)
        _apply_settings(axes, panel)
        if colored and has_colorbar(panel):
            bar = axes_at(Box(box.left + box.width + 0.08, box.bottom, 0.11, box.height))
            figure.colorbar(colored[0], cax=bar).set_label(plain(colored[1]), size=8 * scale)
            bar.yaxis.set_offset_position("left")
        groups.append(figure.axes[earlier:])
    if sheet.banner:
        place, words = (0.5, 1 - BANNER / 2 / height), plain(sheet.banner)
        figure.text(*place, words, color=ALARM, weight="bold", ha="center", va="center")
    groups[-1] += loose_artists(figure)
    return figure, groups


def panel_letter(number: int) -> str:
    """a, b, c, ... for the panels of a sheet."""
    return chr(ord("a") + number)


def _draw_panel(axes: Axes, panel: Panel, load: Loader) -> tuple[ScalarMappable, str] | None:
    if isinstance(panel, Raster):
        return draw_raster(axes, panel, load)
    if isinstance(panel, Graph):
        return draw_graph(axes, panel, load)
    if isinstance(panel, Wiggle):
        draw_wiggle(axes, panel, load)
    elif isinstance(panel, Drawing):
        path, _, name = panel.script.partition(".py:")
        path = path.removesuffix(".py") + ".py"
        sys.path.insert(0, os.path.dirname(os.path.realpath(path)))  # as for any script
        functions = runpy.run_path(path)
        if (name or "draw") not in functions:
            raise ValueError(f"{path} has no function {name or 'draw'}")
        if not panel.sources:
            axes.set_axis_off()
        functions[name or "draw"](axes, *map(load, panel.sources))
    return None


def _apply_settings(axes: Axes, panel: Panel) -> None:
    if panel.xlabel is not None:
        axes.set_xlabel(plain(panel.xlabel))
    if panel.ylabel is not None:
        axes.set_ylabel(plain(panel.ylabel))
    if panel.xlim:
        axes.set_xlim(*panel.xlim)
    if panel.ylim:
        axes.set_ylim(*sorted(panel.ylim, reverse=bool(axes.yaxis_inverted())))


def _pixels(figure: Figure) -> Array:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.ascontiguousarray(np.asarray(canvas.buffer_rgba())[..., :3])
