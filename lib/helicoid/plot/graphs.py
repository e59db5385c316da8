"""Panels of marks, and wiggle traces."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.transforms import ScaledTranslation

from helicoid.arrays import Array
from helicoid.plot.drawn import DERIVED
from helicoid.plot.lettering import rounded
from helicoid.plot.looks import Look
from helicoid.plot.marks import MOST_VECTORS, coordinates, draw_marks
from helicoid.plot.notes import inches_of
from helicoid.plot.panels import Graph, Wiggle, marks_of, scales_of
from helicoid.plot.style import Loader, caption_of, plain, text_scale, whole_ticks


def draw_graph(
    axes: Axes, panel: Graph, load: Loader, look: Look
) -> tuple[ScalarMappable, str] | None:
    """Draw a graph, and return what needs a colour bar, if anything does."""
    if not marks_of(panel):
        raise ValueError("a graph needs at least one mark")
    if "x" in panel.log:
        axes.set_xscale("log")
    if "y" in panel.log:
        axes.set_yscale("log")
    if look.clear_marks:
        axes.margins(*_margins(axes, panel))
    colored = draw_marks(axes, panel, load, look)
    x, _, xlabel, ylabel = coordinates(marks_of(panel)[0], load)
    axes.set(xlabel=plain(xlabel), ylabel=plain(ylabel))
    if "x" not in panel.log and not any(getattr(mark, "names", ()) for mark in marks_of(panel)):
        whole_ticks(axes.xaxis, x)
    if not look.fitted:  # or else the frame draws the grid
        axes.grid(color="0.9", linewidth=0.5)
        axes.set_axisbelow(True)
    if panel.equal and (panel.aspect or not look.fitted):  # or else the box is cut to fit
        axes.set_aspect("equal")
    if panel.ydown:
        axes.invert_yaxis()
    return colored


def _margins(axes: Axes, panel: Graph) -> list[float]:
    """The shares of each range to add at its ends, to keep dots and their values in the frame."""
    written = [mark.vertical for mark in marks_of(panel) if getattr(mark, "values", False)]
    needs = (
        0.45 if True in written else 0.2 if written else 0.07,
        0.22 if False in written else 0.07,
    )
    return [
        max(0.03, need / max(inches - 2 * need, 2 * need if written else 0.6))
        for need, inches in zip(needs, inches_of(axes).tolist(), strict=True)
    ]


def draw_wiggle(axes: Axes, panel: Wiggle, load: Loader, look: Look) -> None:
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
    if _is_filled(panel, swings, look):
        axes.add_collection(lobes)
    axes.add_collection(LineCollection(curves, colors="0.1", linewidths=0.6, rasterized=heavy))
    whole_ticks(axes.yaxis if panel.across else axes.xaxis, places)
    room = (max(panel.gain, 1.0) + (0.15 if look.clear_marks else 0)) * step
    xlim, ylim = [(places[0] - room, places[-1] + room), (times[-1], times[0])[order]][order]
    xlabel, ylabel = list(map(caption_of, field.axes, ["Trace", "Sample"]))[order]
    axes.set(xlim=xlim, ylim=ylim, xlabel=plain(xlabel), ylabel=plain(ylabel))
    if look.clear_marks and panel.gain:
        swing = f"{rounded(float(peak) / abs(panel.gain), 2)} {field.unit}".strip()
        words = f"Scale: {swing} per trace"
        beside = axes.transAxes + ScaledTranslation(0.05, 0, axes.figure.dpi_scale_trans)
        size = 7 * text_scale()
        axes.text(1, 0.5, plain(words), transform=beside, size=size, rotation=90, va="center")


def _is_filled(panel: Wiggle, swings: Array, look: Look) -> bool:
    if panel.fill is not None:
        return panel.fill
    # Waves and pulses are mostly near zero, or as much below it as above. Other signals are not.
    sizes = np.abs(swings, dtype=np.float64)
    offset = np.abs(np.median(swings, axis=1)).sum()
    return not look.clear_marks or bool(offset <= 0.5 * sizes.mean(axis=1).sum())
