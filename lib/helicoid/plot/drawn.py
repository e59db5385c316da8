"""What Matplotlib has been told to draw, as words and numbers that no font or renderer moves.

Places are shares of their axes, after the scale and the limits. Colours are levels, after the clip.
One unit of either is about the least that a reader can see. Ticks, legends and titles count by
their text and not by their place, which depends on the fonts.
"""

import hashlib
from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import collections, colors, patches, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.image import AxesImage, FigureImage
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.table import Table
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Transform

from helicoid.arrays import Array

STEPS_ACROSS, LEVELS = 1000, 255
DERIVED = "helicoid-derived"  # the gid of an artist that follows from another, and adds nothing


class Drawn:
    """The content of some axes or other artists, which must have been drawn once."""

    def __init__(self, artists: Iterable[Artist]) -> None:
        self.words: list[Any] = []
        self.has_raster = False
        self._parts: list[Array] = [np.zeros(0)]
        for artist in artists:
            self._add(artist, None)
        self.numbers = np.concatenate(self._parts)

    def _add(self, artist: Any, axes: Axes | None) -> None:
        if not artist.get_visible() or artist.get_gid() == DERIVED:
            return
        if isinstance(artist, Axes):
            self._axes(artist)
        elif isinstance(artist, Legend):
            texts = [artist.get_title(), *artist.get_texts()]
            self.words.append([text.get_text() for text in texts])
        elif isinstance(artist, Text):
            self._text(artist)
        elif isinstance(artist, Table):
            cells = sorted(artist.get_celld().items())
            self.words.append([cell.get_text().get_text() for _, cell in cells])
        elif isinstance(artist, Line2D):
            self._places(artist.get_xydata(), artist.get_transform(), axes)
            self._colours([artist.get_color(), artist.get_markerfacecolor()], artist.get_alpha())
            self._values([artist.get_linewidth(), artist.get_markersize()], 20)
            self.words.append([artist.get_linestyle(), artist.get_drawstyle()])
            marker = artist.get_marker()
            self.words.append(marker if isinstance(marker, str | int) else "shaped")
        elif isinstance(artist, patches.Patch):
            if not isinstance(artist, patches.ConnectionPatch):
                self._places(artist.get_path().vertices, artist.get_transform(), axes)
            self._colours([artist.get_facecolor(), artist.get_edgecolor()])
            self._values(artist.get_linewidth(), 20)
            self.words.append(artist.get_hatch())
        elif isinstance(artist, collections.Collection):
            self._collection(artist, axes)
        elif isinstance(artist, AxesImage | FigureImage):
            if isinstance(artist, AxesImage):
                corners = np.reshape(artist.get_extent(), (2, 2)).T
                self._places(corners, artist.get_transform(), axes)
            self.words.append(artist.origin)
            self._mapped(artist)
        else:  # boxes that pack other artists by the size of their text
            self.words.append([text.get_text() for text in artist.findobj(Text)])

    def _axes(self, axes: Any) -> None:
        self.words += [axes.name, axes.axison, *map(axes.get_title, ("left", "center", "right"))]
        self._colours([axes.get_facecolor()])
        for name in "xyz" if axes.name == "3d" else "xy":
            self._ruler(getattr(axes, f"{name}axis"), getattr(axes, f"get_{name}lim")())
        if axes.name == "3d":
            self._values([axes.elev, axes.azim], 5)
        if hasattr(axes, "_colorbar"):  # its colours are those of what it explains
            return
        content = [*axes.images, *axes.collections, *axes.patches, *axes.lines, *axes.texts]
        content += [*axes.tables, *axes.artists, *axes.child_axes, axes.get_legend()]
        # Where a contour's labels go depends on their font.
        labels = {text for each in axes.collections for text in getattr(each, "labelTexts", ())}
        for artist in content:
            if artist is not None and artist not in labels:
                self._add(artist, axes)

    def _ruler(self, ruler: Any, limits: Any) -> None:
        self.words += [ruler.get_scale(), ruler.get_label_text(), ruler.get_visible()]
        low, high = ruler.get_transform().transform(np.asarray(limits, float)).ravel()
        span = abs(high - low) or 1.0
        # Far from zero, the rounding of a span would swamp where it starts, so the unit is coarse.
        # The odd factor keeps round spans away from the edge between two units.
        unit = 2.0 ** np.floor(np.log2(span * 1.0371))
        self._values([low / unit, np.log(span), np.sign(high - low)], STEPS_ACROSS)
        formatter = ruler.get_major_formatter()
        named = isinstance(formatter, ticker.FixedFormatter | ticker.FuncFormatter)
        if named or type(formatter).__name__ == "StrCategoryFormatter":
            self.words.append([label.get_text() for label in ruler.get_ticklabels()])

    def _text(self, text: Text) -> None:
        if text.get_text() or isinstance(text, Annotation):
            self.words.append(text.get_text())
            self._colours([text.get_color()])
            axes: Any = text.axes
            if isinstance(text, Annotation):
                if axes and text.xycoords == "data":
                    x, y = axes.convert_xunits(text.xy[0]), axes.convert_yunits(text.xy[1])
                    self._places([x, y], axes.transData, axes)
            elif axes:
                self._places(text.get_unitless_position(), text.get_transform(), axes)

    def _collection(self, many: Any, axes: Axes | None) -> None:
        if isinstance(many, collections.QuadMesh):
            self._places(many.get_coordinates(), many.get_transform(), axes)
        else:
            outlines = [path.vertices for path in many.get_paths()]
            corners = np.concatenate([np.zeros((0, 2)), *outlines])
            placed = axes and any(
                many.get_offset_transform().contains_branch(each)
                for each in (axes.transData, axes.transAxes)
            )
            if placed:  # the paths are markers or arrows, with sizes of their own
                self._places(many.get_offsets(), many.get_offset_transform(), axes)
                self._values(corners, 10)
                self._values(np.sqrt(many.get_sizes()) if hasattr(many, "get_sizes") else [], 10)
            else:
                self._places(corners, many.get_transform(), axes)
        self._values(many.get_linewidth(), 20)
        if many.get_array() is not None:
            self._mapped(many)
        else:
            self._colours([*many.get_facecolor(), *many.get_edgecolor()])

    def _mapped(self, artist: Any) -> None:
        self.has_raster = True
        values = np.ma.masked_invalid(artist.get_array())
        if values.ndim == 3:  # red, green and blue
            self._values(values, 1 if values.dtype == np.uint8 else LEVELS)
        else:
            self._values(np.ma.clip(artist.norm(values.astype(np.float64)), 0, 1), LEVELS)
            self._values(artist.get_cmap()(np.linspace(0.01, 0.99, 9)), LEVELS / 3)
        self._values(1 if artist.get_alpha() is None else artist.get_alpha(), LEVELS)

    def _places(self, points: Any, transform: Transform, axes: Axes | None) -> None:
        points = np.ma.filled(np.ma.asarray(points, float), np.nan).reshape(-1, 2)
        if len(points):
            with np.errstate(all="ignore"):
                points = transform.transform(points)
                points = axes.transAxes.inverted().transform(points) if axes else points / 1000
        self._values(np.arcsinh(points), STEPS_ACROSS)  # far outside, only the direction shows

    def _colours(self, listed: list[Any], alpha: float | None = None) -> None:
        self._values([colors.to_rgba(colour, alpha) for colour in listed], LEVELS)

    def _values(self, values: Any, steps: float) -> None:
        array = np.ma.filled(np.ma.asarray(values, np.float64), np.nan)
        shown = np.isfinite(array)
        gaps = "" if shown.all() else hashlib.sha256(np.packbits(shown).tobytes()).hexdigest()
        self.words.append([array.shape, gaps])
        self._parts.append(np.where(shown, array, 0).ravel() * steps)


def loose_artists(figure: FigureBase) -> list[Artist]:
    """What a figure holds outside its axes."""
    own: list[Artist] = [*figure.texts, *figure.legends, *figure.lines, *figure.patches]
    own += [*figure.images, *figure.artists]
    return own + [artist for part in figure.subfigs for artist in loose_artists(part)]
