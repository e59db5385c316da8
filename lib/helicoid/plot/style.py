"""The one look of all figures, which owes nothing to the user's Matplotlib settings."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axis import Axis as Ruler
from matplotlib.axis import XAxis
from matplotlib.ticker import MaxNLocator

from helicoid.arrays import Array
from helicoid.io.field import Axis, Field
from helicoid.plot.panels import Source

Loader = Callable[[Source], Field]

DPI = 110
BLANK = "#e9e2d0"  # missing samples; no colour map in use comes near it
ALARM = "#b3261e"
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]
SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=COLORS),
    "axes.formatter.limits": (-4, 5),
    "axes.formatter.useoffset": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "legend.fontsize": 8,
    "legend.framealpha": 0.85,
    "pdf.compression": 3,
}


@contextmanager
def house_style() -> Iterator[None]:
    """Draw with Matplotlib's defaults and bundled fonts, and our few changes."""
    defaults: dict[Any, Any] = {k: v for k, v in mpl.rcParamsDefault.items() if k != "backend"}
    with mpl.rc_context(defaults | SETTINGS):
        yield


def whole_ticks(ruler: Ruler, coordinates: Array) -> None:
    """Where all coordinates are whole numbers, tick only those, and leave room for long ones."""
    if np.array_equal(coordinates, np.rint(coordinates)):
        long = isinstance(ruler, XAxis) and np.abs(coordinates).max() >= 10_000
        ruler.set_major_locator(
            MaxNLocator(4 if long else "auto", steps=[1, 2, 5, 10], integer=True)
        )


def plain(text: str) -> str:
    """Keep Matplotlib from reading dollar signs as mathematics."""
    return text.replace("$", r"\$")


def caption_of(item: Axis | Field, otherwise: str = "") -> str:
    """A label with its unit."""
    label = item.label or otherwise
    return f"{label} ({item.unit})" if label and item.unit else label or item.unit
