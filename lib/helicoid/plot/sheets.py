"""Whole figures, drawn and written as PNG and PDF."""

import io
import math
import os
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
from matplotlib.figure import Figure

from helicoid.arrays import Array
from helicoid.io.field import Field
from helicoid.io.native import load as load_file
from helicoid.plot.clips import with_common_clips
from helicoid.plot.drawn import Drawn, loose_artists
from helicoid.plot.fingerprints import array_record
from helicoid.plot.fitting import Fitting
from helicoid.plot.frames import Bare
from helicoid.plot.layout import Box, Grid, has_colorbar
from helicoid.plot.looks import look_numbered
from helicoid.plot.marks import draw_legend
from helicoid.plot.panels import (
    Drawing,
    Math,
    Sheet,
    Source,
    split_source,
)
from helicoid.plot.pictures import picture_record, write_pictures
from helicoid.plot.plates import Plate
from helicoid.plot.style import (
    ALARM,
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
    with house_style(sheet.style, sheet.look):
        figure, groups = compose(sheet, load)
        frames = [
            compose(replace(sheet, panels=[panel], columns=None, letters=None), load, steady=True)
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
    write_pictures(
        str(picture), pictures, buffer.getvalue(), quick=look_numbered(sheet.look).own_pixels
    )
    return picture_record(pictures, drawn) | array_record(sheet, load)


def compose(sheet: Sheet, load: Loader, *, steady: bool = False) -> tuple[Figure, list[list[Any]]]:
    """Draw a sheet's panels on a new figure, inside `house_style`. Also returns each one's axes.

    `steady` gives the frames of a movie one size, whatever their labels.
    """
    look = look_numbered(sheet.look)
    panels = with_common_clips(sheet.panels, load, look.one_clip) if look.one_clip else sheet.panels
    grid = Grid(panels, sheet.columns, sheet.width, load, look)
    boxes, width, height = grid.arrange(-math.inf) if look.fitted else grid.arrange()
    banner = BANNER if sheet.banner else 0.0
    height += banner
    dpi = PRINT_DPI if sheet.width else look.dpi[0]
    size = width if sheet.width else round(width * dpi) / dpi, round(height * dpi) / dpi
    figure = Figure(size, dpi)
    figure.set_layout_engine("none")  # a style may ask for one
    FigureCanvasAgg(figure)

    def axes_at(box: Box, kind: type[Axes] = Axes) -> Axes:
        place = box.left / width, box.bottom / height, box.width / width, box.height / height
        return figure.add_axes(place, axes_class=kind)

    plates = []
    lettered = len(panels) > 1 if sheet.letters is None else sheet.letters
    for number, (panel, box) in enumerate(zip(panels, boxes, strict=True)):
        title = f"({panel_letter(number)}) {panel.title}" if lettered else panel.title
        bare = look.fitted and not sheet.style and not isinstance(panel, Drawing)
        axes = axes_at(box, Bare if bare else Axes)
        plate = Plate(panel, axes, Math(title) if isinstance(panel.title, Math) else title)
        plates.append(plate)
        if not (look.fitted and isinstance(panel, Drawing)):  # a script must see its final place
            plate.draw(load, look)
        if not look.fitted:
            _dress(plate, box, axes_at)
    if look.fitted:
        fitting = Fitting(figure, plates, grid, bool(sheet.style), steady)
        fitting.finish(look, banner)
        height = figure.get_figheight()
        for number, plate in enumerate(plates):
            if isinstance(plate.panel, Drawing):
                plate.draw(load, look)
            fitting.write_title(number)
    if sheet.banner:
        place, words = (0.5, 1 - BANNER / 2 / height), plain(sheet.banner)
        figure.text(*place, words, color=ALARM, weight="bold", ha="center", va="center")
    shown = figure.axes  # a script may have removed its own
    groups: list[list[Any]] = [[a for a in (p.axes, *p.extras) if a in shown] for p in plates]
    groups[-1] += loose_artists(figure)
    return figure, groups


def _dress(plate: Plate, box: Box, axes_at: Callable[[Box], Axes]) -> None:
    """Add the legend, the title and the colour bar of a panel that shares none."""
    scale, title = text_scale(), plate.title
    draw_legend(plate.axes, plate.panel, loc="best")
    if not isinstance(title, Math):
        title = plain(textwrap.fill(title, int((box.width / scale + 0.6) * LETTERS_PER_INCH)))
    # A given height spares Matplotlib from measuring every tick label to place the title.
    plate.axes.set_title(title, y=1.0, pad=4)
    if plate.colored and has_colorbar(plate.panel):
        colors, label = plate.colored
        bar = axes_at(Box(box.left + box.width + 0.08, box.bottom, 0.11, box.height))
        plate.axes.figure.colorbar(colors, cax=bar).set_label(plain(label), size=8 * scale)
        bar.yaxis.set_offset_position("left")
        plate.extras.append(bar)


def panel_letter(number: int) -> str:
    """a, b, c, ... for the panels of a sheet."""
    return chr(ord("a") + number)


def _pixels(figure: Figure) -> Array:
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.stack([np.asarray(canvas.buffer_rgba())[..., color] for color in range(3)], axis=-1)
