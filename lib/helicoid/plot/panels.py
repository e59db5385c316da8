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

from helicoid.plot.docstrings import with_inherited_parameters

Source = str | os.PathLike[str]
Range = tuple[float, float]
Note = tuple[str, float, float] | tuple[str, float, float, float, float]
# `env.Plot` also takes a picture, here with the best kind first, or a script in another language.
PICTURES = (".pdf", ".svg", ".png", ".tif", ".tiff", ".jpg", ".jpeg", ".eps", ".ps")
INTERPRETERS = {".R": "Rscript", ".r": "Rscript", ".jl": "julia", ".sh": "bash", ".gp": "gnuplot"}
LOOKS = (1, 2)


class Math(str):
    r"""A title or a label in which ``$...$`` is mathematics. All other text is shown as it is.

    Parameters
    ----------
    text : str
        The words, with formulas in Matplotlib's subset of TeX.

    Examples
    --------
    In an SConscript::

        wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
        title = Math(r"$\sin(x / 5)$")
        env.Figure("wave", caption="A sine.", panels=[Graph(Line(wave), title=title)])
    """

    def __new__(cls, text: str) -> Math:
        return super().__new__(cls, text)


@dataclass
class Mark:
    """What all marks share. A mark stands in a `Graph`, or lies over an image.

    Parameters
    ----------
    source : Product or str
        A 1-D array, drawn against its axis or against `x`. Or a table, whose second column is drawn
        against its first.
    label : str, optional
        Its name in the legend.
    x : Product or str, optional
        A 1-D array with the horizontal coordinate of each sample.
    color : str, optional
        A Matplotlib colour. By default each mark of a panel takes the next one.
    size : float, default 1
        Scales the line's width or the dots.
    vertical : bool, default False
        Exchange the axes, as for a function of depth.
    error : Product, str or float, optional
        Half the length of the error bars: one number, or an array with one for each point.
    """

    source: Source
    label: str = ""
    _: KW_ONLY
    x: Source | None = None
    color: str | None = None
    size: float = 1.0
    vertical: bool = False
    error: Source | float | None = None


@with_inherited_parameters
@dataclass(kw_only=True)
class Line(Mark):
    """A curve through the samples.

    Parameters
    ----------
    style : {"-", "--", ":", "-."}, default "-"
        Solid, dashed, dotted, or dashes and dots.

    Examples
    --------
    In an SConscript::

        wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
        env.Figure("wave", caption="A sine.", panels=[Line(wave, "Model", style="--")])
    """

    style: str = "-"


@with_inherited_parameters
@dataclass(kw_only=True)
class Dots(Mark):
    """A point for each sample.

    Parameters
    ----------
    marker : str, default "o"
        A Matplotlib marker, such as "s" or "+".
    by_value : bool, default False
        Colour the points by the table's last column.
    values : bool, default False
        Write each value but zero by its point.

    Examples
    --------
    In an SConscript::

        wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
        env.Figure("wave", caption="Readings.", panels=[Dots(wave, error=0.1)])
    """

    marker: str = "o"
    by_value: bool = False
    values: bool = False


@with_inherited_parameters
@dataclass(kw_only=True)
class Stems(Mark):
    """Samples as sticks from zero, as for the coefficients of a filter.

    Parameters
    ----------
    values : bool, default False
        Write each value but zero by its stick.

    Examples
    --------
    In an SConscript::

        decay = env.Flow("decay", None, "mesh --shape 3 | calc '0.5 ** x'")
        env.Figure("decay", caption="A short filter.", panels=[Stems(decay, values=True)])
    """

    values: bool = False


@with_inherited_parameters
@dataclass(kw_only=True)
class Bars(Mark):
    """Samples as bars from zero. Several such marks stand side by side.

    Parameters
    ----------
    names : list of str, optional
        A label for each bar.
    values : bool, default False
        Write each value but zero by its bar.

    Examples
    --------
    In an SConscript::

        decay = env.Flow("decay", None, "mesh --shape 3 | calc '0.5 ** x'")
        env.Figure("decay", caption="Three cases.", panels=[Bars(decay, names=["A", "B", "C"])])
    """

    names: Sequence[str] = ()
    values: bool = False


@with_inherited_parameters
@dataclass(kw_only=True)
class Band(Mark):
    """A shaded band. Give either `high` or `error`.

    Parameters
    ----------
    high : Product or str, optional
        The upper edge. The source is then the lower edge.
    error : Product, str or float, optional
        The distance from the source to either edge: one number, or one for each point.

    Examples
    --------
    In an SConscript::

        wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
        marks = [Band(wave, error=0.2), Line(wave)]
        env.Figure("wave", caption="A sine and its error.", panels=[Graph(marks)])
    """

    high: Source | None = None


@with_inherited_parameters
@dataclass(kw_only=True)
class Histogram(Mark):
    """How the known samples of an array are distributed.

    Parameters
    ----------
    source : Product or str
        An array of any shape.
    bins : int or list of float, default 20
        The number of bins, or their edges.
    density : bool, default False
        Scale the area to one, in place of showing counts.
    x : None
        Not used by a histogram.
    error : None
        A histogram takes no error bars.

    Examples
    --------
    In an SConscript::

        wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
        env.Figure("values", caption="The values of a sine.", panels=[Histogram(wave, bins=8)])
    """

    bins: int | Sequence[float] = 20
    density: bool = False


@with_inherited_parameters
@dataclass(kw_only=True)
class Contours(Mark):
    """Labelled lines of equal value.

    Parameters
    ----------
    source : Product or str
        A map, with axes [y, x].
    levels : int or list of float, default 8
        Roughly how many lines to draw, or their values.
    color : str, optional
        A Matplotlib colour; nearly black by default.
    x : None
        Not used by contours.
    vertical : bool, default False
        Not used by contours.
    error : None
        Contours take no error bars.

    Examples
    --------
    In an SConscript::

        hill = env.Flow("hill", None, "mesh --shape 30 40 | calc 'sin(x / 13) * sin(y / 10)'")
        env.Figure("hill", caption="A hill.", panels=[Image(hill, marks=Contours(hill))])
    """

    levels: int | Sequence[float] = 8


@dataclass(kw_only=True)
class Panel:
    """What all panels share.

    Parameters
    ----------
    title : str, optional
        The words above the panel.
    xlabel : str, optional
        The label of the horizontal axis. By default it comes from the array, with its unit.
    ylabel : str, optional
        The same for the vertical axis.
    xlim : (float, float), optional
        The range of the horizontal axis, in its own unit.
    ylim : (float, float), optional
        The same for the vertical axis.
    aspect : float, optional
        The panel's height over its width.
    size : float, default 1
        Scales the panel's usual width.
    join : bool, default False
        In look 2, stand back to back with the panel before: the one to the left, or the one above
        if there is one column.
    notes : list of tuple, optional
        ``(text, x, y)`` writes at a point. ``(text, x, y, xt, yt)`` writes at the second point,
        with an arrow to the first.
    """

    title: str = ""
    xlabel: str | None = None
    ylabel: str | None = None
    xlim: Range | None = None
    ylim: Range | None = None
    aspect: float | None = None
    size: float = 1.0
    join: bool = False
    notes: Sequence[Note] = ()


@with_inherited_parameters
@dataclass
class Graph(Panel):
    """A panel of marks on common axes.

    Parameters
    ----------
    marks : mark or list of marks
        Any of `Line`, `Dots`, `Stems`, `Bars`, `Band`, `Histogram` and `Contours`.
    log : {"", "x", "y", "xy"}, default ""
        The axes that are logarithmic.
    equal : bool, default False
        Give x and y one scale, as on a map.
    ydown : bool, default False
        Let y increase downward.

    Examples
    --------
    In an SConscript::

        decay = env.Flow("decay", None, "mesh --shape 3 | calc '0.5 ** x'")
        marks = [Line(decay, "Model"), Dots(decay, "Samples")]
        env.Figure("decay", caption="A decay.", panels=[Graph(marks, log="y")])
    """

    marks: Mark | Sequence[Mark]
    _: KW_ONLY
    log: str = ""
    equal: bool = False
    ydown: bool = False


@with_inherited_parameters
@dataclass
class Raster(Panel):
    """What all panels share that show values as colours.

    Parameters
    ----------
    source : Product or str
        The array.
    colormap : str, default "gray"
        A Matplotlib colour map.
    limits : (float, float), optional
        The values at the two ends of the colour map. By default they come from `percentile`.
    scale : Product, str or list, optional
        The arrays that set the clip in place of the source, so that panels can share one.
    percentile : float, default 99
        The percentile of the values at which the colours are clipped.
    symmetric : bool, default True
        Centre the colours on zero.
    colorbar : bool, default False
        Draw a colour bar.
    label : str, optional
        The colour bar's text. By default it is the array's label and unit.
    marks : mark or list of marks, optional
        Marks to draw on top, such as `Dots` or `Contours`.
    gain : float, default 1
        Narrows the span of the colours by this factor, as for a magnified error.
    missing : str, optional
        The colour of NaN. By default it is blank in look 1, and slate blue or grey in look 2.
    values : bool, default False
        Write each value but zero in its cell, for a small 2-D array.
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
    marks: Mark | Sequence[Mark] = ()
    gain: float = 1.0
    missing: str | None = None
    values: bool = False


@with_inherited_parameters
@dataclass(kw_only=True)
class Image(Raster):
    """A panel that shows a map or a picture at its true aspect.

    Parameters
    ----------
    source : Product or str
        A 2-D array, with axes [y, x].
    colormap : str, default "viridis"
        A Matplotlib colour map.
    percentile : float, default 100
        The percentile of the values at which the colours are clipped.
    symmetric : bool, default False
        Centre the colours on zero.
    colorbar : bool, default True
        Draw a colour bar.
    ydown : bool, default False
        Let y increase downward, as in a photograph.

    Examples
    --------
    In an SConscript::

        hill = env.Flow("hill", None, "mesh --shape 30 40 | calc 'sin(x / 13) * sin(y / 10)'")
        env.Figure("hill", caption="A hill.", panels=[Image(hill, label="Height (m)")])
    """

    colormap: str = "viridis"
    percentile: float = 100.0
    symmetric: bool = False
    colorbar: bool = True
    ydown: bool = False


@with_inherited_parameters
@dataclass(kw_only=True)
class Signed(Image):
    """An image of values that swing about zero, such as a filter or a residual.

    Parameters
    ----------
    colormap : str, default "RdBu_r"
        A Matplotlib colour map.
    symmetric : bool, default True
        Centre the colours on zero.

    Examples
    --------
    In an SConscript::

        hill = env.Flow("hill", None, "mesh --shape 30 40 | calc 'sin(x / 13) * sin(y / 10)'")
        relief = env.Flow("relief", hill, "calc 'a - mean(a)'")
        env.Figure("relief", caption="Height about the mean.", panels=[Signed(relief)])
    """

    colormap: str = "RdBu_r"
    symmetric: bool = True


@with_inherited_parameters
@dataclass
class Section(Raster):
    """A panel of seismic traces side by side, in grey, with time running down.

    Parameters
    ----------
    source : Product or str
        A 2-D array, with axes [x, time].

    Examples
    --------
    In an SConscript::

        dip = env.Flow("dip", None, "mesh --shape 12 80 | calc 'sin((x - 2 * y) / 3)'")
        env.Figure("dip", caption="A dipping wave.", panels=[Section(dip, ylabel="Time")])
    """


@with_inherited_parameters
@dataclass(kw_only=True)
class Cube(Raster):
    """A panel of three slices through a volume.

    Parameters
    ----------
    source : Product or str
        A 3-D array, with axes [y, x, time].
    at : (int, int, int), optional
        The index of the slice on each axis. By default they pass through the middle.

    Examples
    --------
    In an SConscript::

        cube = env.Flow("cube", None, "mesh --shape 20 20 40 | calc 'sin((x - y - z) / 3)'")
        env.Figure("cube", caption="A plane wave.", panels=[Cube(cube, at=(5, 10, 20))])
    """

    at: tuple[int, int, int] | None = None


@with_inherited_parameters
@dataclass
class Wiggle(Panel):
    """A panel of seismic traces, each drawn as a curve.

    Parameters
    ----------
    source : Product or str
        A 2-D array, with axes [x, time].
    scale : Product, str or list, optional
        The arrays whose peak sets the scale in place of the source's, so that panels can share one.
    gain : float, default 1
        How many trace spacings that peak spans.
    across : bool, default False
        Let time run to the right, not down.
    fill : bool, optional
        Whether to fill the positive side. Look 2 does by default if the traces swing about zero.

    Examples
    --------
    In an SConscript::

        dip = env.Flow("dip", None, "mesh --shape 12 80 | calc 'sin((x - 2 * y) / 3)'")
        env.Figure("dip", caption="A dipping wave.", panels=[Wiggle(dip, gain=0.5)])
    """

    source: Source
    _: KW_ONLY
    scale: Source | Sequence[Source] | None = None
    gain: float = 1.0
    across: bool = False
    fill: bool | None = None


@with_inherited_parameters
@dataclass
class Drawing(Panel):
    """A panel that a script of your own draws on Matplotlib axes.

    Parameters
    ----------
    script : str
        A file of the chapter with a function ``draw(axes, *fields)``. ``"file.py:name"`` calls
        another function.
    sources : list of Product, optional
        The arrays that the function gets, each as a ``helicoid.io.Field``. Without any, the axes
        start hidden.

    Examples
    --------
    With the script ``ray.py``::

        def draw(axes):
            axes.plot([0, 1, 2], [0, -1, 0])

    an SConscript can say::

        env.Figure("ray", caption="A reflected ray.", panels=[Drawing("ray.py")])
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
