"""Panels that the first release could draw, on arrays that no CPU changes."""

import numpy as np

from helicoid.io import Axis, Field
from helicoid.plot import panels as p

RANDOM = np.random.default_rng(0)
OFFSET, TIME = Axis(10, 2, "Offset", "m"), Axis(0, 0.5, "Time", "s")
Y, X = np.indices((30, 40)) / 8
FIELDS = {
    "cube": Field(RANDOM.uniform(-1, 1, (4, 6, 9)), [OFFSET, OFFSET, TIME]),
    "fine": Field(RANDOM.uniform(-1, 1, (20, 900)), [OFFSET, TIME]),
    "hill": Field(np.where(X == 1, np.nan, 9 - (X - 2.3) * (X - 2.3) - (Y - 2) * (Y - 2))),
    "curve": Field(1 / np.arange(1.0, 9), [TIME], "Height", "m"),
    "table": Field(RANDOM.uniform(0, 30, (20, 3))),
}
PANELS = [
    p.Image("hill", title="A map", marks=[p.Contours("hill"), p.Dots("table", "Wells")]),
    p.Section("fine", title=p.Math(r"$\epsilon^2$")),
    p.Signed("cube[0]", scale="cube"),
    p.Cube("cube"),
    p.Wiggle("cube[2]"),
    p.Graph([p.Line("curve", "One", error=0.01), p.Stems("curve", "Two")], log="y"),
    p.Graph(p.Dots("table", by_value=True), equal=True),
    p.Graph([p.Bars("curve", names=list("abcdefgh")), p.Band("curve", error=0.1)]),
    p.Graph(p.Histogram("fine")),
]
