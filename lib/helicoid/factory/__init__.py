"""The SCons tool that builds figures, checks them against their hashes and measures their claims.

It starts programs and imports no numerical code, so reading the SConscripts is quick.
"""

from helicoid.factory.claims import Claim, Measure
from helicoid.factory.environment import Factory
from helicoid.plot.panels import (
    Cube,
    Dots,
    Drawing,
    Graph,
    Image,
    Line,
    Section,
    Signed,
    Stems,
    Wiggle,
)

__all__ = [
    "Claim",
    "Cube",
    "Dots",
    "Drawing",
    "Factory",
    "Graph",
    "Image",
    "Line",
    "Measure",
    "Section",
    "Signed",
    "Stems",
    "Wiggle",
]
