"""Strips of soundings, drawn as curves with letters on them."""

import numpy as np
from matplotlib.axes import Axes

from helicoid.io import Field

# Each letter's strip and reading: two flat-bottomed crossings of the lake, and two pointed ones.
LETTERS = [("U", 21, 2180), ("U", 22, 1470), ("V", 8, 1870), ("V", 9, 2660)]


def draw(axes: Axes, strips: Field) -> None:
    """The first strip is on top, and the greatest depth nearly reaches the next."""
    readings, numbers = strips.coordinates(1), strips.coordinates(0)
    curves = numbers[:, None] + 0.95 * strips.values / np.abs(strips.values).max()
    axes.plot(readings, curves.T, color="0.1", linewidth=0.5)
    for letter, strip, reading in LETTERS:
        axes.text(
            reading, strip + 0.25, letter, color="C1", weight="bold", ha="center", va="center"
        )
    axes.set(
        xlabel="Reading", ylabel="Strip", xlim=readings[[0, -1]], ylim=(numbers[-1] + 1.2, 0.6)
    )
