"""Curves, dots, bars, bands and contours, on a graph or over an image."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable

from helicoid.arrays import Array
from helicoid.plot.looks import Look
from helicoid.plot.notes import write_values
from helicoid.plot.panels import (
    Band,
    Bars,
    Contours,
    Dots,
    Histogram,
    Line,
    Mark,
    Panel,
    Raster,
    marks_of,
)
from helicoid.plot.style import Loader, caption_of, plain, text_scale

MOST_VECTORS = 5000  # marks with more points go into a PDF as an image
SHADE = 0.25


def coordinates(mark: Mark, load: Loader) -> tuple[Array, Array, str, str]:
    """A mark's x and y, and their labels."""
    field = load(mark.source)
    if np.iscomplexobj(field.values):
        raise ValueError(f"{mark.source} is neither a real 1-D array nor a table")
    if isinstance(mark, Contours):
        if field.values.ndim != 2:
            raise ValueError(f"contours need a 2-D array, and {mark.source} is {field.shape}")
        labels = caption_of(field.axes[1], "x"), caption_of(field.axes[0], "y")
        return field.coordinates(1), field.coordinates(0), *labels
    if isinstance(mark, Histogram):
        known = field.values[np.isfinite(field.values)]
        y, x = np.histogram(known.astype(np.float64), mark.bins, density=mark.density)
        xlabel, ylabel = caption_of(field, "Value"), "Density" if mark.density else "Count"
    elif not (field.values.ndim == 1 or field.shape[1:] >= (2,)):
        raise ValueError(f"{mark.source} is neither a real 1-D array nor a table")
    elif field.values.ndim > 1:
        x, y, xlabel = field.values[:, 0], field.values[:, 1], "x"
        ylabel = caption_of(field) if field.shape[1] == 2 else "y"
    elif mark.x is None:
        x, y = field.coordinates(0), field.values
        xlabel = "" if getattr(mark, "names", ()) else caption_of(field.axes[0], "Sample")
        ylabel = caption_of(field, "Amplitude")
    else:
        x, y = load(mark.x).values, field.values
        xlabel, ylabel = caption_of(load(mark.x)), caption_of(field)
    return (y, x, ylabel, xlabel) if mark.vertical else (x, y, xlabel, ylabel)


def draw_marks(
    axes: Axes, panel: Panel, load: Loader, look: Look
) -> tuple[ScalarMappable, str] | None:
    """Draw a panel's marks and return what needs a colour bar."""
    colored, marks = None, marks_of(panel)
    colors = mpl.rcParams["axes.prop_cycle"].by_key().get("color", ["k"])
    bars = [mark for mark in marks if isinstance(mark, Bars)]
    rimmed = look.clear_marks and isinstance(panel, Raster)
    for number, mark in enumerate(marks):
        x, y, *_ = coordinates(mark, load)
        color = mark.color or colors[number % len(colors)]
        common: dict[str, Any] = {"label": plain(mark.label), "rasterized": len(x) > MOST_VECTORS}
        along, values = (y, x) if mark.vertical else (x, y)
        if isinstance(mark, Line):
            axes.plot(x, y, mark.style, color=color, linewidth=_line_width(mark), **common)
        elif isinstance(mark, Band):
            _draw_band(axes, mark, along, values, load, color=color, **common)
        elif isinstance(mark, Bars):
            slot = next(n for n, each in enumerate(bars) if each is mark)
            along = _draw_bars(axes, mark, along, values, (slot, len(bars)), color=color, **common)
            x, y, color = (values, along, "0.1") if mark.vertical else (along, values, "0.1")
        elif isinstance(mark, Histogram):
            turned: Any = "horizontal" if mark.vertical else "vertical"
            shade = 1.0 if len(marks) == 1 else 0.6
            axes.stairs(
                values, along, orientation=turned, fill=True, color=color, alpha=shade, **common
            )
        elif isinstance(mark, Contours):
            _draw_contours(axes, mark, x, y, load, look)
        elif isinstance(mark, Dots) and mark.by_value:
            field, area = load(mark.source), (4 * mark.size) ** 2
            common["linewidths"] = 0
            if rimmed:  # the image's colour bar is the only one, so the dots must follow it
                common |= (
                    {"norm": axes.images[0].norm, "cmap": axes.images[0].cmap}
                    if axes.images
                    else {}
                )
                common |= {"linewidths": 0.5 * mark.size, "edgecolors": "white"}
            dots = axes.scatter(x, y, area, field.values[:, -1], **common)
            colored = dots, caption_of(field)
        else:
            marker = mark.marker if isinstance(mark, Dots) else "o"
            edge = 0.0 if marker in "o.s" else 0.9
            diameter = 4 * mark.size
            if rimmed and not edge and mark.size >= 0.5:
                edge, diameter, common["mec"] = 0.5, diameter + 1, "white"
            axes.plot(x, y, marker, color=color, ms=diameter, mew=edge, **common)
            if not isinstance(mark, Dots):
                axes.vlines(x, 0, y, color=color, linewidth=mark.size)
                axes.axhline(0, color="0.4", linewidth=0.6, zorder=1)
        if mark.error is not None and not isinstance(mark, Band):
            errors = _errors(mark, values, load)
            spread: Any = {"xerr" if mark.vertical else "yerr": errors}
            axes.errorbar(x, y, **spread, fmt="none", ecolor=color, elinewidth=0.8, capsize=2)
        if getattr(mark, "values", False):
            write_values(axes, x, y, mark.vertical)
    return colored


def draw_legend(axes: Axes, panel: Panel, **settings: Any) -> None:
    """Draw the key to a panel's marks, if any has a label."""
    marks = marks_of(panel)
    if any(mark.label for mark in marks):
        smallest = min(mark.size for mark in marks)
        axes.legend(markerscale=max(1.0, 0.6 / smallest), **settings)


def _line_width(mark: Mark) -> float:
    styled = mpl.rcParams["lines.linewidth"]
    return float((1.3 if styled == mpl.rcParamsDefault["lines.linewidth"] else styled) * mark.size)


def _errors(mark: Mark, values: Array, load: Loader) -> Array:
    if isinstance(mark, Histogram | Contours) or mark.error is None:
        raise ValueError(f"{type(mark).__name__} takes no error")
    errors = (
        np.asarray(mark.error) if isinstance(mark.error, int | float) else load(mark.error).values
    )
    if errors.shape not in ((), values.shape) or (errors < 0).any():
        raise ValueError(f"the error of {mark.source} must be {len(values)} sizes, none below zero")
    return np.broadcast_to(errors, values.shape)


def _draw_band(
    axes: Axes, mark: Band, along: Array, values: Array, load: Loader, **settings: Any
) -> None:
    if (mark.high is None) == (mark.error is None):
        raise ValueError(f"the band about {mark.source} needs one of high and error")
    if mark.high is None:
        errors = _errors(mark, values, load)
        low, high = values - errors, values + errors
    else:
        low, high = values, load(mark.high).values
        high = high[:, 1] if high.ndim == 2 else high
    fill = axes.fill_betweenx if mark.vertical else axes.fill_between
    fill(along, low, high, alpha=SHADE, linewidth=0, **settings)


def _draw_bars(
    axes: Axes, mark: Bars, along: Array, values: Array, slot: tuple[int, int], **settings: Any
) -> Array:
    """Returns the middles of the bars."""
    gaps = np.diff(np.unique(along[np.isfinite(along)]))
    width = 0.8 * float(gaps.min() if gaps.size else 1) / slot[1]
    middles = along + width * (slot[0] - (slot[1] - 1) / 2)
    (axes.barh if mark.vertical else axes.bar)(middles, values, width, **settings)
    if mark.names:
        if len(mark.names) != len(along):
            raise ValueError(f"{mark.source} has {len(along)} bars, and {len(mark.names)} names")
        ruler = axes.yaxis if mark.vertical else axes.xaxis
        ruler.set_ticks(along, labels=[plain(name) for name in mark.names])
    return np.asarray(middles)


def _draw_contours(
    axes: Axes, mark: Contours, x: Array, y: Array, load: Loader, look: Look
) -> None:
    color, values = mark.color or "0.1", load(mark.source).values
    levels = mark.levels if isinstance(mark.levels, int) else sorted(mark.levels)
    lines = axes.contour(x, y, values, levels, colors=color, linewidths=0.7 * mark.size)
    if not look.clear_marks:  # or else they are labelled once the limits are known
        # A gap cut for each label would make the lines depend on the font.
        size = 7 * text_scale()
        for label in axes.clabel(lines, fontsize=size, inline=False, fmt="%g", colors="k"):
            label.set_bbox({"facecolor": "white", "linewidth": 0, "pad": 0.5, "alpha": 0.85})
    if mark.label:
        axes.plot([], [], color=color, linewidth=0.7 * mark.size, label=plain(mark.label))
