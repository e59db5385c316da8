"""The readings beside their map, for `--plot`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Field
from helicoid.methods.gridding.layout import turned
from helicoid.methods.gridding.maps import Gridded
from helicoid.methods.gridding.report import FAR
from helicoid.plot.comparison import draw_fields
from helicoid.plot.panels import Contours, Dots, Image

MOST_DRAWN = 200_000  # points, and about ten times as many nodes


def draw_map(path: Path, readings: Array, result: Gridded) -> None:
    """Draw rows of x, y and value, with those set aside marked, the map, and its uncertainty.

    The map's colours span all of it. Where it leaves the readings' range by
    much, a red line marks the end of that range.
    """
    every = max(max(result.map.shape) // 1500, 1)
    after, points = result.map.window(f"::{every}, ::{every}"), readings.copy()
    if after.axes[1].label == "Longitude":
        points[:, 0] = turned(points[:, 0], after.coordinates(1).mean())
    good = points[result.used][:: max(int(result.used.sum()) // MOST_DRAWN, 1)]
    fields = {"after": after, "blank": after.like(np.full(after.shape, np.nan))}
    fields |= {"good": after.like(good), "bad": Field(points[result.set_aside, :2])}
    first, last = (float(end(points[result.used, 2])) for end in (np.min, np.max))
    low, high = (float(end.reduce(after.values, axis=None)) for end in (np.fmin, np.fmax))
    margin = FAR * (last - first)
    passed = [first] * (first - low > margin or first >= 0 > low)
    passed += [last] * (high - last > margin or last <= 0 < high)
    low, high = float(np.fmin(low, first)), float(np.fmax(high, last))
    x, y = (tuple(after.coordinates(axis)[[0, -1]]) for axis in (1, 0))
    map = Image("after", title="Map", limits=(low, high) if low < high else None, xlim=x, ylim=y)
    if after.axes[0].step != after.axes[1].step:  # the axes have unlike units
        map = replace(map, aspect=after.shape[0] / after.shape[1])
    size = float(np.clip(20 / np.sqrt(len(good)), 0.15, 1))
    marks = [Dots("good", by_value=True, size=size)]
    if result.set_aside.any():
        marks.append(Dots("bad", "Set aside", color="red", marker="x", size=0.5))
    own = (good[:, 2].min(), good[:, 2].max()) if np.ptp(good[:, 2]) else None
    before = replace(map, source="blank", title="Readings", marks=marks, limits=own)
    panels = [before, map]
    if passed:
        rims = Contours("after", levels=passed, color="red")
        panels[1] = replace(map, title="Map (red: end of the readings' range)", marks=rims)
    if result.uncertainty:
        fields["spread"] = spread = result.uncertainty.window(f"::{every}, ::{every}")
        most = float(np.fmax.reduce(spread.values, axis=None))
        shown = replace(map, source="spread", title="Uncertainty", colormap="magma")
        panels.append(replace(shown, limits=(0, most if most > 0 else 1)))
    draw_fields(path, panels, fields)
