"""One long signal, drawn as strips of curves."""

import numpy as np
from matplotlib.axes import Axes

from helicoid.io import Field

# Each letter's strip and reading: two flat-bottomed crossings of the lake, and two pointed ones.
LETTERS = [("U", 21, 2180), ("U", 22, 1470), ("V", 8, 1870), ("V", 9, 2660)]


def soundings(axes: Axes, strips: Field) -> None:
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


def sea_heights(axes: Axes, strips: Field, markers: Field) -> None:
    """The first strip is on top, and strips are 15 m apart."""
    readings, numbers = strips.coordinates(1), strips.coordinates(0)
    curves = numbers[:, None] - strips.values / 15
    axes.plot(readings, curves.T, color="0.1", linewidth=0.6)
    rows, columns = np.nonzero(markers.values)
    axes.vlines(readings[columns], numbers[rows] - 0.4, numbers[rows] + 0.4, "C1", linewidth=0.8)
    axes.set(xlabel="Reading", ylabel="Strip (15 m apart)", yticks=numbers)
    axes.set(xlim=readings[[0, -1]], ylim=(numbers[-1] + 0.7, 0.3))
