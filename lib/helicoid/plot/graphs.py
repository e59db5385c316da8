"""Panels of marks, and wiggle traces."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection

from helicoid.plot.drawn import DERIVED
from helicoid.plot.marks import MOST_VECTORS, coordinates, draw_marks
from helicoid.plot.panels import Graph, Wiggle, marks_of, scales_of
from helicoid.plot.style import Loader, caption_of, plain, whole_ticks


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
    if "x" not in panel.log and not any(getattr(mark, "names", ()) for mark in marks_of(panel)):
        whole_ticks(axes.xaxis, x)
    axes.grid(color="0.9", linewidth=0.5)
    axes.set_axisbelow(True)
    if panel.equal:
        axes.set_aspect("equal")
    if panel.ydown:
        axes.invert_yaxis()
    return colored


def draw_wiggle(axes: Axes, panel: Wiggle, load: Loader) -> None:
    """Draw each trace as a curve, filled where it is positive."""
    field = load(panel.source)
    if field.values.ndim != 2:
        raise ValueError(f"wiggles need a 2-D array, and {panel.source} has shape {field.shape}")
    peak = max(np.nanmax(np.abs(load(each).values)) for each in scales_of(panel)) or 1.0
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
    lobes = PolyCollection(fills, facecolors="0.15", linewidths=0, rasterized=heavy, gid=DERIVED)
    axes.add_collection(lobes)
    axes.add_collection(LineCollection(curves, colors="0.1", linewidths=0.6, rasterized=heavy))
    whole_ticks(axes.yaxis if panel.across else axes.xaxis, places)
    room = max(panel.gain, 1.0) * step
    xlim, ylim = [(places[0] - room, places[-1] + room), (times[-1], times[0])[order]][order]
    xlabel, ylabel = list(map(caption_of, field.axes, ["Trace", "Sample"]))[order]
    axes.set(xlim=xlim, ylim=ylim, xlabel=plain(xlabel), ylabel=plain(ylabel))
