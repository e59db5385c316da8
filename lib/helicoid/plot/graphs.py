"""Curves, dots, stems and wiggle traces."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection

from helicoid.arrays import Array
from helicoid.plot.panels import Dots, Graph, Line, Mark, Panel, Wiggle, marks_of
from helicoid.plot.style import COLORS, Loader, caption_of, plain, whole_ticks

MOST_VECTORS = 5000  # marks with more points go into a PDF as an image


def draw_graph(axes: Axes, panel: Graph, load: Loader) -> tuple[ScalarMappable, str] | None:
    """Draw a graph, and return what needs a colour bar, if anything does."""
    if not marks_of(panel):
        raise ValueError("a graph needs at least one mark")
    if "x" in panel.log:
        axes.set_xscale("log")
    if "y" in panel.log:
        axes.set_yscale("log")
    colored = draw_marks(axes, panel, load)
    x, _, xlabel, ylabel = coordinates(marks_of(panel)[0], load)
    axes.set(xlabel=plain(xlabel), ylabel=plain(ylabel))
    if "x" not in panel.log:
        whole_ticks(axes.xaxis, x)
    axes.grid(color="0.9", linewidth=0.5)
    axes.set_axisbelow(True)
    if panel.equal:
        axes.set_aspect("equal")
    if panel.ydown:
        axes.invert_yaxis()
    return colored


def coordinates(mark: Mark, load: Loader) -> tuple[Array, Array, str, str]:
    """A mark's x and y, and their labels."""
    field = load(mark.source)
    if np.iscomplexobj(field.values) or not (field.values.ndim == 1 or field.shape[1:] >= (2,)):
        raise ValueError(f"{mark.source} is neither a real 1-D array nor a table")
    if field.values.ndim > 1:
        x, y, xlabel = field.values[:, 0], field.values[:, 1], "x"
        ylabel = caption_of(field) if field.shape[1] == 2 else "y"
    elif mark.x is None:
        x, y = field.coordinates(0), field.values
        xlabel, ylabel = caption_of(field.axes[0], "Sample"), caption_of(field, "Amplitude")
    else:
        x, y = load(mark.x).values, field.values
        xlabel, ylabel = caption_of(load(mark.x)), caption_of(field)
    return (y, x, ylabel, xlabel) if mark.vertical else (x, y, xlabel, ylabel)


def draw_marks(axes: Axes, panel: Panel, load: Loader) -> tuple[ScalarMappable, str] | None:
    """Draw a panel's marks and their legend, and return what needs a colour bar."""
    colored = None
    for number, mark in enumerate(marks_of(panel)):
        x, y, *_ = coordinates(mark, load)
        color = mark.color or COLORS[number % len(COLORS)]
        common = {"label": plain(mark.label), "rasterized": len(x) > MOST_VECTORS}
        if isinstance(mark, Line):
            axes.plot(x, y, mark.style, color=color, linewidth=1.3 * mark.size, **common)  # type: ignore[arg-type]
        elif isinstance(mark, Dots) and mark.by_value:
            field, area = load(mark.source), (4 * mark.size) ** 2
            dots = axes.scatter(x, y, area, field.values[:, -1], linewidths=0, **common)  # type: ignore[arg-type]
            colored = dots, caption_of(field)
        else:
            marker = mark.marker if isinstance(mark, Dots) else "o"
            edge = 0.0 if marker in "o.s" else 0.9
            axes.plot(x, y, marker, color=color, ms=4 * mark.size, mew=edge, **common)  # type: ignore[arg-type]
            if not isinstance(mark, Dots):
                axes.vlines(x, 0, y, color=color, linewidth=mark.size)
                axes.axhline(0, color="0.4", linewidth=0.6, zorder=1)
    if any(mark.label for mark in marks_of(panel)):
        smallest = min(mark.size for mark in marks_of(panel))
        axes.legend(loc="best", markerscale=max(1.0, 0.6 / smallest))
    return colored


def draw_wiggle(axes: Axes, panel: Wiggle, load: Loader) -> None:
    """Draw each trace as a curve, filled where it is positive."""
    field = load(panel.source)
    if field.values.ndim != 2:
        raise ValueError(f"wiggles need a 2-D array, and {panel.source} has shape {field.shape}")
    peak = np.nanmax(np.abs(load(panel.scale or panel.source).values)) or 1.0
    places, times, step = field.coordinates(0), field.coordinates(1), field.axes[0].step
    swings = np.nan_to_num(field.values) * (panel.gain * abs(step) / peak)
    order = slice(None, None, -1 if panel.across else 1)
    curves, fills = [], []
    for place, swing, given in zip(places, swings, field.values, strict=True):
        curves.append(np.column_stack([place + swing + 0 * given, times])[:, order])
        # Zero crossings go into the outline, so that the fill ends where the curve crosses.
        at = np.flatnonzero(swing[:-1] * swing[1:] < 0)
        crossings = times[at] + field.axes[1].step * swing[at] / (swing[at] - swing[at + 1])
        lobe = np.r_[0, np.insert(np.maximum(swing, 0), at + 1, 0), 0]
        when = np.r_[times[0], np.insert(times, at + 1, crossings), times[-1]]
        fills.append(np.column_stack([place + lobe, when])[:, order])
    heavy = field.values.size > 4 * MOST_VECTORS
    axes.add_collection(PolyCollection(fills, facecolors="0.15", linewidths=0, rasterized=heavy))
    axes.add_collection(LineCollection(curves, colors="0.1", linewidths=0.6, rasterized=heavy))
    whole_ticks(axes.yaxis if panel.across else axes.xaxis, places)
    room = max(panel.gain, 1.0) * step
    xlim, ylim = [(places[0] - room, places[-1] + room), (times[-1], times[0])[order]][order]
    xlabel, ylabel = list(map(caption_of, field.axes, ["Trace", "Sample"]))[order]
    axes.set(xlim=xlim, ylim=ylim, xlabel=plain(xlabel), ylabel=plain(ylabel))
