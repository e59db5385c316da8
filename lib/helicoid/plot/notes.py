"""What is written on a panel: notes, the values of samples, and the labels of contours."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.patheffects import withStroke

from helicoid.arrays import Array
from helicoid.plot.drawn import DERIVED
from helicoid.plot.lettering import Letters, rounded
from helicoid.plot.panels import Panel
from helicoid.plot.style import plain, text_scale

MOST_VALUES = 400
MOST_LABELS = 8  # of the contours of one map
PAPER = {"facecolor": "white", "linewidth": 0, "alpha": 0.85}


def inches_of(axes: Axes) -> Array:
    """The width and the height."""
    return np.round(np.asarray(axes.bbox.size) / axes.figure.dpi, 6)


def write_notes(axes: Axes, panel: Panel) -> None:
    """Write a panel's notes, each with its arrow if it has one."""
    for note in panel.notes:
        is_note = (
            isinstance(note, list | tuple) and len(note) in (3, 5) and isinstance(note[0], str)
        )
        if not is_note or not all(isinstance(each, int | float) for each in note[1:]):
            raise ValueError(f"a note is (text, x, y) or (text, x, y, xt, yt), not {note!r}")
        text, *places = note
        arrow = {"arrowstyle": "-|>", "color": "k", "linewidth": 0.8, "shrinkA": 0, "shrinkB": 1}
        arrow["mutation_scale"] = 12
        arrow["path_effects"] = [withStroke(linewidth=2.2, foreground="white")]
        axes.annotate(
            plain(text),
            (places[0], places[1]),
            (places[-2], places[-1]),
            arrowprops=arrow if len(places) == 4 else None,
            bbox=PAPER | {"pad": 1.5},
            fontsize=8 * text_scale(),
            ha="center",
            va="center",
        )


def write_cells(axes: Axes, x: Array, y: Array, values: Array) -> None:
    """Write each value of the axes' image, [y, x], in its cell, unless it is zero or missing."""
    shown = np.abs(np.nan_to_num(values)) > 1e-6 * np.abs(np.nan_to_num(values)).max()
    shown &= _in_view(y, axes.get_ylim())[:, None] & _in_view(x, axes.get_xlim())
    rows, columns = np.nonzero(shown)
    _check_count(len(rows))
    words = [_short(value) for value in values[shown]]
    letters, image = Letters("xtick.labelsize"), axes.images[0]
    extent = np.reshape(image.get_extent(), (2, 2))
    views = np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    width, height = inches_of(axes) * np.ptp(extent, axis=1) / values.shape[::-1] / views
    widest = max(map(letters.width, words), default=1.0)
    size = 72 * letters.size * min(1.0, 0.9 * width / widest, 0.9 * height / letters.size)
    for row, column, word in zip(rows, columns, words, strict=True):
        red, green, blue, _ = image.cmap(image.norm(values[row, column]))
        ink = "k" if 0.3 * red + 0.59 * green + 0.11 * blue > 0.48 else "w"
        axes.text(x[column], y[row], word, color=ink, size=round(size, 1), ha="center", va="center")


def write_values(axes: Axes, x: Array, y: Array, vertical: bool) -> None:
    """Write the value of each point just past it, unless it is zero or missing."""
    values = np.nan_to_num(x if vertical else y)
    shown = np.flatnonzero(values)
    _check_count(len(shown))
    for at in shown:
        up = bool(values[at] > 0)
        step = 4 if up else -4
        place: Any = {"xytext": (0, step), "ha": "center", "va": "bottom" if up else "top"}
        if vertical:
            place = {"xytext": (step, 0), "ha": "left" if up else "right", "va": "center"}
        size = mpl.rcParams["xtick.labelsize"]
        point = x[at], y[at]
        axes.annotate(_short(values[at]), point, textcoords="offset points", size=size, **place)


def _short(value: float) -> str:
    return rounded(value, 3 if abs(value) >= 0.1 else 2)


def _check_count(count: int) -> None:
    if count > MOST_VALUES:
        raise ValueError(f"values=True would write {count} numbers; the most is {MOST_VALUES}")


def _in_view(coordinates: Array, limits: tuple[float, float]) -> Array:
    return np.asarray((coordinates >= min(limits)) & (coordinates <= max(limits)))


def label_contours(axes: Axes, maps: list[ContourSet]) -> None:
    """Label a few levels once each, as far as can be from other lines, and never on a label."""
    taken: list[tuple[Array, Array]] = []  # the centre and half the size of each label, in inches
    for lines in maps:
        _label_levels(axes, lines, taken)


def _label_levels(axes: Axes, lines: ContourSet, taken: list[tuple[Array, Array]]) -> None:
    size, letters = inches_of(axes), Letters("xtick.labelsize")
    limits = np.array([axes.get_xlim(), axes.get_ylim()])
    curves = {}
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        points = np.asarray(path.vertices)
        inches = np.round((points - limits[:, 0]) / (limits[:, 1] - limits[:, 0]) * size, 3)
        if len(points):
            pieces = np.split(inches, np.flatnonzero(path.codes == path.MOVETO)[1:])
            spans = np.concatenate([np.full(len(p), np.ptp(p, axis=0).max()) for p in pieces])
            curves[level] = points, inches, spans
    for level in list(curves)[:: -(-len(curves) // MOST_LABELS) or 1]:
        word = rounded(level, 6)
        half = np.array([letters.width(word), letters.size]) * 7 / 16 + 0.02
        points, inches, spans = (_thinned(each, 150) for each in curves[level])
        others = [_thinned(each, 300) for other, (_, each, _) in curves.items() if other != level]
        offsets = (inches[:, None] - np.concatenate([[size * 9], *others])) / half
        room = np.minimum(np.abs(offsets).max(axis=2).min(axis=1), 3)
        room += np.minimum(inches, size - inches).min(axis=1) / 10  # of equals, the most central
        free = ((inches > half) & (inches < size - half)).all(axis=1)
        free &= spans > 2 * half[0] + 0.2  # or it would hide its own line
        for centre, reach in taken:
            free &= (np.abs(inches - centre) > half + reach + 0.03).any(axis=1)
        if free.any():
            best = int(np.argmax(np.where(free, room, -1)))
            taken.append((inches[best], half))
            place: Any = {"ha": "center", "va": "center", "bbox": PAPER | {"pad": 0.6}}
            x, y = points[best]
            axes.text(x, y, word, size=7 * text_scale(), gid=DERIVED, **place)


def _thinned(points: Array, most: int) -> Array:
    return points[:: -(-len(points) // most)]
