"""Whole figures, drawn and written as PNG and PDF."""

import hashlib
import io
import os
import runpy
import textwrap
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from PIL import Image as Picture

from helicoid.arrays import Array
from helicoid.atomic import write_whole
from helicoid.io.field import Field
from helicoid.io.native import load as load_file
from helicoid.plot.graphs import draw_graph, draw_wiggle
from helicoid.plot.layout import Box, arrange, has_colorbar
from helicoid.plot.panels import (
    Drawing,
    Graph,
    Panel,
    Raster,
    Sheet,
    Source,
    Wiggle,
    frame_name,
    split_source,
)
from helicoid.plot.rasters import draw_raster
from helicoid.plot.style import ALARM, DPI, Loader, house_style, plain

BANNER = 0.3  # inches
LETTERS_PER_INCH = 12.5  # of a title


def source_loader(reader: Callable[[str], Field] = load_file) -> Loader:
    """A function that reads sources, each file once."""
    read = cache(reader)

    def load(source: Source) -> Field:
        path, index = split_source(os.fspath(source))
        return read(path).window(index) if index else read(path)

    return load


def draw_sheet(sheet: Sheet, load: Loader, picture: Path) -> tuple[str, dict[str, bytes]]:
    """Write the PNG, the PDF and any frames. Returns the pixels' SHA-256, and each file's bytes."""
    files, digest = {}, hashlib.sha256()
    with house_style():
        figure = compose(sheet.panels, load, sheet.columns, sheet.banner)
        frames = {
            frame_name(str(picture), number): compose([panel], load, banner=sheet.banner)
            for number, panel in enumerate(sheet.movie)
        }
        for name, each in {str(picture): figure, **frames}.items():
            pixels, buffer = _pixels(each), io.BytesIO()
            digest.update(repr(pixels.shape).encode() + pixels.tobytes())
            Picture.fromarray(pixels).save(buffer, "png", compress_level=3)
            files[name] = buffer.getvalue()
        buffer = io.BytesIO()
        figure.savefig(buffer, format="pdf", dpi=150, metadata={"CreationDate": None})
        files[str(picture.with_suffix(".pdf"))] = buffer.getvalue()
    for name, content in files.items():
        write_whole(name, content)
    return digest.hexdigest(), files


def compose(
    panels: Sequence[Panel], load: Loader, columns: int | None = None, banner: str = ""
) -> Figure:
    """Draw panels on a new figure. Call it inside `house_style`."""
    boxes, width, height = arrange(panels, columns, load)
    height += BANNER * bool(banner)
    figure = Figure((round(width * DPI) / DPI, round(height * DPI) / DPI), DPI)
    FigureCanvasAgg(figure)

    def axes_at(box: Box) -> Axes:
        place = box.left / width, box.bottom / height, box.width / width, box.height / height
        return figure.add_axes(place)

    for number, (panel, box) in enumerate(zip(panels, boxes, strict=True)):
        axes = axes_at(box)
        colored = _draw_panel(axes, panel, load)
        letter = f"({panel_letter(number)}) " if len(panels) > 1 else ""
        room = int((box.width + 0.6) * LETTERS_PER_INCH)
        # A given height spares Matplotlib from measuring every tick label to place the title.
        axes.set_title(plain(textwrap.fill(letter + panel.title, room)), y=1.0, pad=4)
        _apply_settings(axes, panel)
        if colored and has_colorbar(panel):
            bar = axes_at(Box(box.left + box.width + 0.08, box.bottom, 0.11, box.height))
            figure.colorbar(colored[0], cax=bar).set_label(plain(colored[1]), size=8)
            bar.yaxis.set_offset_position("left")
    if banner:
        place = 0.5, 1 - BANNER / 2 / height
        figure.text(*place, plain(banner), color=ALARM, weight="bold", ha="center", va="center")
    return figure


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
        functions = runpy.run_path(path.removesuffix(".py") + ".py")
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
