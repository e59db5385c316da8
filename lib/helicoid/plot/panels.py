"""What a figure shows, as plain descriptions. Nothing numerical is imported here.

A source is an array file, or part of one: `cube[3]` and `table[:, 0]` are sources too. Labels,
units and coordinates come from the array unless they are given. All text is plain unless it
is `Math`.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, fields, is_dataclass
from typing import Any

Source = str | os.PathLike[str]
Range = tuple[float, float]
Note = tuple[str, float, float] | tuple[str, float, float, float, float]
# `env.Plot` also takes a picture, here with the best kind first, or a script in another language.
PICTURES = (".pdf", ".svg", ".png", ".tif", ".tiff", ".jpg", ".jpeg", ".eps", ".ps")
INTERPRETERS = {".R": "Rscript", ".r": "Rscript", ".jl": "julia", ".sh": "bash", ".gp": "gnuplot"}
LOOKS = (1, 2)


class Math(str):
    r"""A title or a label in which $...$ is mathematics, as in `Math(r"$\epsilon^2$")`."""

    def __new__(cls, text: str) -> Math:
        return super().__new__(cls, text)


@dataclass
class Mark:
    """A 1-D array against its axis or against `x`, or a table's second column against its first."""

    source: Source
    label: str = ""
    _: KW_ONLY
    x: Source | None = None
    color: str | None = None
    size: float = 1.0
    """Scales the line's width or the dots."""
    vertical: bool = False
    """Exchange the axes, as for a function of depth."""
    error: Source | float | None = None
    """Half the length of the error bars: one number, or an array with one for each point."""


@dataclass(kw_only=True)
class Line(Mark):
    """A curve. `style` is "-", "--", ":" or "-."."""

    style: str = "-"


@dataclass(kw_only=True)
class Dots(Mark):
    """Points. With `by_value`, a table's last column gives their colours."""

    marker: str = "o"
    by_value: bool = False
    values: bool = False
    """Write each value by its point."""


@dataclass(kw_only=True)
class Stems(Mark):
    """Samples as sticks from zero. With `values`, each has its number."""

    values: bool = False


@dataclass(kw_only=True)
class Bars(Mark):
    """Samples as bars from zero. Several such marks stand side by side. `names` label the bars."""

    names: Sequence[str] = ()
    values: bool = False
    """Write each value by its bar."""


@dataclass(kw_only=True)
class Band(Mark):
    """A shaded band: from the source up to `high`, or else `error` to either side of it."""

    high: Source | None = None


@dataclass(kw_only=True)
class Histogram(Mark):
    """How the known samples of an array are spread. `bins` is a count, or their edges."""

    bins: int | Sequence[float] = 20
    density: bool = False


@dataclass(kw_only=True)
class Contours(Mark):
    """Labelled lines of equal value of a map, [y, x]. `levels` is a rough count, or the values."""

    levels: int | Sequence[float] = 8


@dataclass(kw_only=True)
class Panel:
    """What all panels share. `aspect` is height over width."""

    title: str = ""
    xlabel: str | None = None
    ylabel: str | None = None
    xlim: Range | None = None
    ylim: Range | None = None
    aspect: float | None = None
    size: float = 1.0
    """Scales the panel's usual width."""
    join: bool = False
    """Stand back to back with the panel before: the one to the left, or above in one column."""
    notes: Sequence[Note] = ()
    """(text, x, y) writes at a point. (text, x, y, xt, yt) writes at the second, with an arrow."""


@dataclass
class Graph(Panel):
    """Marks on common axes. `equal` gives x and y one scale, as on a map."""

    marks: Mark | Sequence[Mark]
    _: KW_ONLY
    log: str = ""
    """The logarithmic axes: "x", "y" or "xy"."""
    equal: bool = False
    ydown: bool = False


@dataclass
class Raster(Panel):
    """Values as colours. NaN is left blank, or in the colour `missing`.

    The colours span `limits` if given. Otherwise they span the given `percentile` of the source, or
    of `scale` so that panels can share one clip, and are centred on zero if `symmetric`.
    """

    source: Source
    _: KW_ONLY
    colormap: str = "gray"
    limits: Range | None = None
    scale: Source | Sequence[Source] | None = None
    percentile: float = 99.0
    symmetric: bool = True
    colorbar: bool = False
    label: str | None = None
    """The colour bar's text."""
    marks: Mark | Sequence[Mark] = ()
    gain: float = 1.0
    """Narrows the span of the colours by this factor, as for a magnified error."""
    missing: str | None = None
    values: bool = False
    """Write each value but zero in its cell."""


@dataclass(kw_only=True)
class Image(Raster):
    """A map or a picture, [y, x], at its true aspect. y runs up unless `ydown`."""

    colormap: str = "viridis"
    percentile: float = 100.0
    symmetric: bool = False
    colorbar: bool = True
    ydown: bool = False


@dataclass(kw_only=True)
class Signed(Image):
    """An image of values that swing about zero, such as a filter or a residual."""

    colormap: str = "RdBu_r"
    symmetric: bool = True


@dataclass
class Section(Raster):
    """Traces side by side, [x, time], in grey with time running down."""


@dataclass(kw_only=True)
class Cube(Raster):
    """Three slices through a volume, [y, x, time], at the indices `at` or through its middle."""

    at: tuple[int, int, int] | None = None


@dataclass
class Wiggle(Panel):
    """Traces as curves, [x, time]. The peak of the source, or of `scale`, spans `gain` traces."""

    source: Source
    _: KW_ONLY
    scale: Source | Sequence[Source] | None = None
    gain: float = 1.0
    across: bool = False
    """Let time run to the right, not down."""
    fill: bool | None = None
    """Whether to fill the positive side. Look 2 does by default if the traces swing about zero."""


@dataclass
class Drawing(Panel):
    """Whatever the function `draw(axes, *fields)` in a script puts on Matplotlib axes.

    "file.py:name" calls another function. The axes start hidden, unless there are sources.
    """

    script: str
    sources: Sequence[Source] = ()


@dataclass
class Sheet:
    """A whole figure: panels in rows, and the frames of a movie if it has one."""

    panels: Sequence[Panel]
    columns: int | None = None
    movie: Sequence[Panel] = ()
    banner: str = ""
    width: float | None = None
    """In inches, if it must fit a column."""
    style: str = ""
    """A Matplotlib style file."""
    letters: bool | None = None
    """Whether titles start with (a), (b), ...; by default they do if there are several panels."""
    truetype: bool = False
    look: int = 1
    """One of `LOOKS`. A look that has been released never changes its pixels."""

    def to_json(self) -> str:
        """The description as text."""
        return json.dumps(self, default=as_plain, ensure_ascii=False)

    @staticmethod
    def from_json(text: str) -> Sheet:
        """The inverse of `to_json`."""
        try:
            sheet = json.loads(text, object_hook=lambda item: _KINDS[item.pop("kind")](**item))
        except (KeyError, TypeError, ValueError):
            sheet = None
        if not isinstance(sheet, Sheet):
            raise ValueError("this is not a figure's description")
        return sheet


_KINDS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *(Line, Dots, Stems, Bars, Band, Histogram, Contours),
        *(Graph, Image, Signed, Section, Cube, Wiggle, Drawing, Sheet, Math),
    )
}


def as_plain(item: Any) -> Any:
    """A description or a source in the terms of JSON. Default settings are left out."""
    if not is_dataclass(item) or type(item).__name__ not in _KINDS:
        return os.fspath(item)
    values = {field.name: (getattr(item, field.name), field.default) for field in fields(item)}
    changed = {
        name: _tagged(value) for name, (value, default) in values.items() if value != default
    }
    return {"kind": type(item).__name__, **changed}


def _tagged(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_tagged(each) for each in value]
    return {"kind": "Math", "text": value} if isinstance(value, Math) else value


def scales_of(panel: Raster | Wiggle) -> list[Source]:
    """The sources that set a panel's clip."""
    scale = panel.scale or panel.source
    return [scale] if isinstance(scale, str | os.PathLike) else list(scale)


def marks_of(panel: Panel) -> list[Mark]:
    """The marks on a panel."""
    marks = getattr(panel, "marks", ())
    return [marks] if isinstance(marks, Mark) else list(marks)


def sources_of(item: Panel | Mark) -> Iterator[str]:
    """Every source that a panel or a mark reads, in a fixed order."""
    named = [getattr(item, name, None) for name in ("source", "x", "scale", "error", "high")]
    named = [one for each in named for one in (each if isinstance(each, list | tuple) else [each])]
    named = [each for each in named if not isinstance(each, int | float)]
    yield from (os.fspath(each) for each in [*named, *getattr(item, "sources", ())] if each)
    for mark in marks_of(item) if isinstance(item, Panel) else ():
        yield from sources_of(mark)


def split_source(source: str) -> tuple[str, str]:
    """A source's file, and the index that follows it in brackets, if any."""
    path, _, index = source.removesuffix("]").rpartition("[")
    return (path, index) if source.endswith("]") else (source, "")


def frame_name(picture: str, number: int) -> str:
    """The file of one movie frame, beside the figure's PNG."""
    return f"{picture.removesuffix('.png')}.frame{number:02}.png"
