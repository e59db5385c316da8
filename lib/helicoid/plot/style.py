"""Fonts, colours and sizes, which owe nothing to the user's Matplotlib settings."""

import re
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
from helicoid.plot.looks import look_numbered
from helicoid.plot.panels import Math, Source

Loader = Callable[[Source], Field]

PRINT_DPI = 300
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
TEXT_SIZES = ("titlesize", "labelsize", "fontsize")
TRUETYPE: dict[Any, Any] = {"pdf.fonttype": 42}  # journals refuse Type 3, Matplotlib's default


@contextmanager
def house_style(style: str = "", look: int = 1) -> Iterator[None]:
    """Draw with Matplotlib's defaults and bundled fonts, our few changes, and then a style file."""
    given = read_style(style) if style else {}
    scale = given.get("font.size", SETTINGS["font.size"]) / SETTINGS["font.size"]
    ours = {**SETTINGS, **look_numbered(look).settings}
    sizes = {key: ours[key] * scale for key in ours if key.endswith(TEXT_SIZES)}
    with mpl.rc_context(defaults() | ours | sizes | given):
        yield


def defaults() -> dict[Any, Any]:
    """Matplotlib's own settings, whatever the user's matplotlibrc says."""
    return {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}


def read_style(path: str) -> dict[Any, Any]:
    """The settings of a style file. Matplotlib would only warn of a wrong line, and go on."""
    settings: dict[Any, Any] = mpl.RcParams()
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(file, 1):
            text = re.sub(r'^((?:"[^"]*"|[^#])*).*', r"\1", line).strip()
            key, _, value = (part.strip() for part in text.partition(":"))
            try:
                if text and key != "backend":
                    quoted = len(value) > 1 and value[0] == value[-1] == '"'
                    settings[key] = value[1:-1] if quoted else value
            except (KeyError, ValueError) as error:
                cause = f"{key} is no setting" if isinstance(error, KeyError) else error
                raise ValueError(f"{path}, line {number}: {cause}") from None
    return dict(settings)


def text_scale() -> float:
    """The size of the text in use, over the usual size. Margins follow it."""
    return float(mpl.rcParams["font.size"] / SETTINGS["font.size"])


class WholeNumbers(MaxNLocator):
    """Marks an axis that has nothing between its whole numbers."""


def whole_ticks(ruler: Ruler, coordinates: Array) -> None:
    """Where all coordinates are whole numbers, tick only those, and leave room for long ones."""
    if np.array_equal(coordinates, np.rint(coordinates)):
        long = isinstance(ruler, XAxis) and np.abs(coordinates).max() >= 10_000
        ruler.set_major_locator(
            WholeNumbers(4 if long else "auto", steps=[1, 2, 5, 10], integer=True)
        )


def plain(text: str) -> str:
    """Keep Matplotlib from reading dollar signs as mathematics, unless it is `Math`."""
    return text if isinstance(text, Math) else text.replace("$", r"\$")


def caption_of(item: Axis | Field, otherwise: str = "") -> str:
    """A label with its unit."""
    label = item.label or otherwise
    return f"{label} ({item.unit})" if label and item.unit else label or item.unit
