"""The readings beside their map, for `--plot`."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Field
from helicoid.methods.gridding.layout import turned
from helicoid.methods.gridding.maps import Gridded
from helicoid.plot.comparison import draw_fields
from helicoid.plot.panels import Dots, Image

MOST_DRAWN = 200_000  # points, and about ten times as many nodes


def draw_map(path: Path, readings: Array, result: Gridded) -> None:
    """Draw rows of x, y and value, with those set aside marked, and the map."""
    every = max(max(result.map.shape) // 1500, 1)
    after, points = result.map.window(f"::{every}, ::{every}"), readings.copy()
    if after.axes[1].label == "Longitude":
        points[:, 0] = turned(points[:, 0], after.coordinates(1).mean())
    good = points[result.used][:: max(int(result.used.sum()) // MOST_DRAWN, 1)]
    fields = {"after": after, "blank": after.like(np.full(after.shape, np.nan))}
    fields |= {"good": after.like(good), "bad": Field(points[result.set_aside, :2])}
    low, high = good[:, 2].min(), good[:, 2].max()
    x, y = (tuple(after.coordinates(axis)[[0, -1]]) for axis in (1, 0))
    map = Image("after", title="Map", limits=(low, high) if low < high else None, xlim=x, ylim=y)
    if after.axes[0].step != after.axes[1].step:  # the axes have unlike units
        map = replace(map, aspect=after.shape[0] / after.shape[1])
    size = float(np.clip(20 / np.sqrt(len(good)), 0.15, 1))
    marks = [Dots("good", by_value=True, size=size)]
    if result.set_aside.any():
        marks.append(Dots("bad", "Set aside", color="red", marker="x", size=0.5))
    before = replace(map, source="blank", title="Readings", marks=marks, colorbar=False)
    draw_fields(path, [before, map], fields)
