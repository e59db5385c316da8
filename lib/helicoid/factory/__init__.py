"""The SCons tool that builds figures, checks them against their hashes and measures their claims.

It starts programs and imports no numerical code, so reading the SConscripts is quick. The files
here are what a chapter declares. `build` then finds the `data`, does the `running`, and ends with
the `checking`.
"""

from helicoid.factory.claims import Claim, Measure
from helicoid.factory.environment import Factory
from helicoid.plot.panels import (
    Band,
    Bars,
    Contours,
    Cube,
    Dots,
    Drawing,
    Graph,
    Histogram,
    Image,
    Line,
    Math,
    Section,
    Signed,
    Stems,
    Wiggle,
)

__all__ = [
    "Band",
    "Bars",
    "Claim",
    "Contours",
    "Cube",
    "Dots",
    "Drawing",
    "Factory",
    "Graph",
    "Histogram",
    "Image",
    "Line",
    "Math",
    "Measure",
    "Section",
    "Signed",
    "Stems",
    "Wiggle",
]
