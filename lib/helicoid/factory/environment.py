"""The SCons environment in which chapters declare their data, steps and figures."""

import gc
import os
import re
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast, overload

import SCons.Script
from SCons.Script.SConscript import SConsEnvironment

from helicoid.factory import cmd, figures, numbers
from helicoid.factory.build import Build
from helicoid.factory.claims import Claim, Measure
from helicoid.factory.nodes import Nodes, Product
from helicoid.factory.places import Place, callers, naming
from helicoid.factory.project import Project, Sources
from helicoid.factory.steps import FactoryError, Step, substitute
from helicoid.plot.panels import LOOKS, PICTURES, Drawing, Graph, Mark, Panel, Sheet

Method = TypeVar("Method", bound=Callable[..., Any])
LATEXMKRC = ("latexmkrc", ".latexmkrc")
Cell = Measure | str | float


def _in_one_line(method: Method) -> Method:
    """Stop on a fault in the project with its place and its cause, and no traceback."""

    @wraps(method)
    def guarded(*arguments: Any, **options: Any) -> Any:
        try:
            return method(*arguments, **options)
        except FactoryError as error:
            place = "" if method.__name__ == "Finish" else "{}, line {}: ".format(*callers()[0])
            fault = f"{place}{error}"
            if build := isinstance(arguments[0], Factory) and vars(arguments[0]).get("_build"):
                build.fault = fault
            sys.exit(f"helicoid: {fault}")

    return cast(Method, guarded)


class Factory(SConsEnvironment):
    """The SCons environment in which a project declares its data, steps and figures.

    The SConstruct makes one, exports it to its chapters as ``env``, and then calls `Finish`. A
    chapter is a folder with an SConscript, which starts with ``Import("env")`` and imports panels
    and claims from ``helicoid.factory``. The calls only declare work: ``scons`` then runs the steps
    that are out of date. File names are relative to the chapter's folder.

    Parameters
    ----------
    title : str, default "Figures"
        The title of the gallery and of the book.
    style : str, optional
        A Matplotlib style file for all figures.
    look : int, default 1
        The way in which panels are drawn. Each look keeps its pixels in every release, and 2 is the
        newest.
    **settings
        Construction variables, as for any SCons environment.

    Examples
    --------
    The ``SConstruct``::

        from helicoid.factory import Factory

        env = Factory("My figures", look=2)
        SConscript(Glob("chapters/*/SConscript"), exports="env")
        env.Finish()
    """

    @_in_one_line
    def __init__(
        self, title: str = "Figures", *, style: str = "", look: int = 1, **settings: Any
    ) -> None:
        self.EnsureSConsVersion(4, 10, 1)  # older ones take a Product for a path in the chapter
        if type(look) is not int or look not in LOOKS:
            raise FactoryError(f"look={look!r} is not one of {', '.join(map(str, LOOKS))}")
        self._look = look
        self._places: dict[str, list[Place]] = {}
        super().__init__(**{"tools": [], "ENV": dict(os.environ), **settings})
        gc.set_threshold(500_000)  # steps last to the end, so searching them for cycles only costs
        SCons.Script.DefaultEnvironment(tools=[])  # spares the search for compilers
        SCons.Script.SConscriptChdir(False)
        self._project = project = Project(title, Nodes(self))
        self._build = Build(self, project)
        project.nodes.column = _in_one_line(project.column)
        self._style = self._project.speller.spell(os.fspath(style)) if style else ""
        if style and not os.path.isfile(self._style):
            raise FactoryError(f"there is no style file {style}")

    @property
    def original(self) -> bool:
        """Whether ``scons data=original`` asks for the authors' data in place of a substitute.

        Examples
        --------
        In an SConscript::

            size = 500 if env.original else 50
            env.Flow("grid", None, f"mesh --shape {size}")
        """
        return bool(SCons.Script.ARGUMENTS.get("data") == "original")

    @_in_one_line
    def Chapter(
        self, title: str, *, text: str = "", number: int | None = None, intro: str = ""
    ) -> None:
        """Give this folder's chapter a title and an introduction.

        Parameters
        ----------
        title : str
            Its heading in the gallery and the book. Without this call, that is the folder's name.
        text : str, optional
            The citation of the text whose figures it rebuilds.
        number : int, optional
            Its place in that text. With 4, the gallery shows figure "1.7" as 4.7.
        intro : str, optional
            Plain text that opens the chapter. Blank lines separate its paragraphs. A paragraph that
            is indented more than the others is set apart with its line breaks, as for an equation.

        Examples
        --------
        In an SConscript::

            env.Chapter("Smoothing", intro="A running mean keeps the trend and removes the noise.")
        """
        chapter = self._chapter
        chapter.title = title
        chapter.text = text
        chapter.number = number
        chapter.intro = _text("intro", intro)

    @_in_one_line
    def Fetch(self, name: str) -> Product:
        """Bring in a data set of ``data/datasets.toml``, and check it against its checksum.

        Parameters
        ----------
        name : str
            The name of its table in that file.

        Returns
        -------
        Product
            The node of an array, or of a file or a folder if the data set's ``kind`` says so.
            ``table["Rate"]`` is the column of a table with that header.

        Examples
        --------
        With the table ``data/rates.csv``::

            Year,Rate
            1990,0.52
            1991,0.71

        and the catalogue ``data/datasets.toml``::

            version = 3

            [rates]
            file = "rates.csv"
            what = "The rate by year"
            credit = "Our own survey"
            licence = "CC0"

        an SConscript can say::

            rates = env.Fetch("rates")
            env.Flow("percent", rates["Rate"], "calc '100 * a'")
        """
        path = f"build/data/{_checked(name)}{self._project.suffix_of(name)}"
        if path not in self._project.graph.makers:
            self._project.add(Step([path], dataset=name))
        return self._project.nodes.of[self._project.graph.makers[path]][0]

    @overload
    def Flow(
        self, name: str, sources: Sources, command: str, *, reads: Sources = None
    ) -> Product: ...
    @overload
    def Flow(
        self, name: list[str], sources: Sources, command: str, *, reads: Sources = None
    ) -> list[Product]: ...
    @_in_one_line
    def Flow(
        self, name: str | list[str], sources: Sources, command: str, *, reads: Sources = None
    ) -> Product | list[Product]:
        """Make an array with a pipeline of ``helicoid`` commands and the chapter's scripts.

        Parameters
        ----------
        name : str or list of str
            The array is written to ``build/<chapter>/<name>.h5``. With several names, the
            pipeline's result is the first, and the command names the others as ``${TARGETS[1]}``
            and so on.
        sources : Product, str, list or None
            The inputs of the first stage: results of other steps, or files of the chapter.
        command : str
            Stages joined by ``|``. Each is a command without the word ``helicoid``, or a ``.py``
            script. Name other arrays by f-string, or list them as sources and write
            ``${SOURCES[1]}``. A ``-`` stands for what comes down the pipe.
        reads : str or list of str, optional
            Files, folders and ``"$VARIABLES"`` that the step reads but does not name. Helicoid sees
            what Python reads, and with strace what any program reads, so this is seldom needed.

        Returns
        -------
        Product or list of Product
            The SCons node of each array. In an f-string it becomes its quoted path. In a panel,
            ``array[3]`` or ``array[:, 0]`` shows a part of it.

        Examples
        --------
        In an SConscript::

            wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
            noisy = env.Flow("noisy", wave, "noise --seed 1 --scale 0.2")
            error = env.Flow("error", noisy, f"smooth --radii 3 | calc 'a - b' - {wave}")
        """
        chapter, project = self._chapter, self._project
        names = [name] if isinstance(name, str) else name
        targets = [f"build/{chapter.name}/{_checked(each)}.h5" for each in names]
        step = project.pipeline(chapter, command, project.paths(chapter, sources), targets)
        project.declare_reads(chapter, step, reads)
        project.homes[step] = chapter
        self._places[step.targets[0]] = callers()
        products = list(project.nodes.of[step])
        return products[0] if isinstance(name, str) else products

    @_in_one_line
    def Run(self, name: str, sources: Sources, command: str, *, reads: Sources = None) -> Product:
        """Make a file with any shell command, which runs at the project's root.

        Parameters
        ----------
        name : str
            The file's name, with its suffix. It is written in ``build/<chapter>/``.
        sources : Product, str, list or None
            The inputs: results of other steps, or files of the chapter.
        command : str
            A line for the shell. It must write ``$TARGET``, and names its sources as ``$SOURCE``,
            ``${SOURCES[1]}`` or ``$SOURCES``.
        reads : str or list of str, optional
            Files, folders and ``"$VARIABLES"`` that the step reads but does not name. Helicoid sees
            what Python reads, and with strace what any program reads, so this is seldom needed.

        Returns
        -------
        Product
            The SCons node of the file.

        Examples
        --------
        In an SConscript::

            greeting = env.Run("greeting.txt", None, "echo hello > $TARGET")
            env.Run("sorted.txt", greeting, "sort < $SOURCE > $TARGET")
        """
        chapter, project = self._chapter, self._project
        step = Step([f"build/{chapter.name}/{_checked(name)}"], project.paths(chapter, sources))
        fill_in = cmd.substitute if cmd.IS_THE_SHELL else substitute
        step.shell = fill_in(command, step.sources, step.targets)
        if not re.search(r"\$\{?TARGET", command) and step.targets[0] not in command:
            raise FactoryError(f"the command must write $TARGET: {command}")
        project.declare_reads(chapter, step, reads)
        step.variables += re.findall(r"\$\{?([A-Za-z_]\w*)", step.shell)
        step.variables += map(str.upper, cmd.VARIABLE.findall(command)) if cmd.IS_THE_SHELL else []
        project.homes[step] = chapter
        self._places[step.targets[0]] = callers()
        return project.add(step)[0]

    @_in_one_line
    def Figure(
        self,
        name: str,
        *,
        caption: str,
        panels: Sequence[Panel | Mark],
        title: str = "",
        number: str = "",
        claims: Sequence[Claim] = (),
        columns: int | None = None,
        movie: Sequence[Panel] = (),
        substitute: bool = False,
        experiment: str = "",
        width: str | None = None,
        letters: bool | None = None,
    ) -> list[Product]:
        """Draw panels as a figure, compare it with its lock, and test its claims.

        Parameters
        ----------
        name : str
            The figure is written to ``figs/<chapter>/<name>.png`` and ``.pdf``.
        caption : str
            What it shows, in plain text.
        panels : list
            Panels such as `Image`, `Section` and `Graph`, row by row. A mark such as `Line` gets a
            graph of its own.
        title : str, optional
            A few words that head it in the gallery and the book. They are not in the picture.
        number : str, optional
            Its number in the text, as in ``"1.7"``.
        claims : list of Claim, optional
            What its arrays must bear out.
        columns : int, optional
            The number of panels in a row.
        movie : list, optional
            A panel for each frame of a slider in the gallery.
        substitute : bool, default False
            Whether the printed figure used other data.
        experiment : {"authors", "settings", "reading"}, optional
            Whether it is the authors' own experiment, their settings on other data, or a reading of
            the text.
        width : str, optional
            The printed width, as in ``"89mm"``, in mm, cm, in or pt.
        letters : bool, optional
            Whether panels get (a), (b) and so on. By default they do if there are several.

        Returns
        -------
        list of Product
            The nodes of the PNG and the PDF.

        Examples
        --------
        In an SConscript::

            wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
            env.Figure("wave", title="A sine", caption="Almost two periods.", panels=[Line(wave)])
        """
        if not panels:
            raise FactoryError(f"the figure {name} has no panels")
        if experiment not in ("", *figures.EXPERIMENTS):
            kinds = ", ".join(figures.EXPERIMENTS)
            raise FactoryError(f"experiment={experiment!r} is not one of {kinds}")
        sheet = Sheet(self._located(panels), columns, self._located(movie), letters=letters)
        figure = self._figure(name, number, caption, sheet, claims, width)
        figure.title = _text("title", title)
        figure.substitute, figure.experiment = substitute, experiment
        return self._project.add(figures.drawing_step([figure]))[:2]

    @_in_one_line
    def Plot(
        self,
        name: str | Sequence[str | None],
        script: str | Product,
        *,
        caption: str | Sequence[str],
        title: str | Sequence[str] = "",
        claims: Sequence[Claim] | Mapping[str, Sequence[Claim]] = (),
        number: str | Sequence[str] = "",
        width: str | None = None,
        letters: bool = False,
        folder: str | None = None,
        reads: Sources = None,
    ) -> list[Product]:
        """Run a script or a notebook unchanged, and check the figures that it makes.

        Parameters
        ----------
        name : str or list of str
            The name that the script saves the figure under. Figures that it saves under other
            names, or only shows, take the names in order; None drops one.
        script : str or Product
            A script with its arguments, a notebook, or a picture such as one that `Run` has made.
        caption : str or list of str
            What the figure shows, or a caption for each figure.
        title : str or list of str, optional
            A few words that head it in the gallery and the book, or a title for each figure.
        claims : list of Claim or dict, optional
            The claims of the first figure, or a list for each figure's name.
        number : str or list of str, optional
            Its number in the text, or a number for each figure.
        width : str, optional
            The printed width, as in ``"89mm"``, in mm, cm, in or pt.
        letters : bool, default False
            Whether the axes of the checked picture get (a), (b) and so on.
        folder : str, optional
            Where it runs. By default a script runs at the project's root, and a notebook in its own
            folder.
        reads : str or list of str, optional
            Files, folders and ``"$VARIABLES"`` that the step reads but does not name. Helicoid sees
            what Python reads, and with strace what any program reads, so this is seldom needed.

        Returns
        -------
        list of Product
            The nodes of the PNG and the PDF of each figure, in ``figs/<chapter>/``.

        Examples
        --------
        With the script ``trend.py``::

            import matplotlib.pyplot as plt

            plt.plot([1990, 1991, 1992], [0.52, 0.71, 0.43])
            plt.show()

        an SConscript can say::

            env.Plot("trend", "trend.py", title="The trend", caption="The rate by year.")
        """
        chapter, project = self._chapter, self._project
        file, words = project.script(chapter, script)
        start = os.path.dirname(file) if file.endswith(".ipynb") else ""
        start = (start or os.curdir) if folder is None else project.locate(chapter, folder)
        named = [word for word in words if word in project.graph.makers]
        words = [os.path.relpath(word, start) if word in named else word for word in words]
        plot = figures.Plot([file, *words], start, [file, *named])
        names = [name] if isinstance(name, str) else list(name)
        kept = [each for each in names if each is not None]
        captions, places = ([e] * len(kept) if isinstance(e, str) else e for e in (caption, number))
        by_name = claims if isinstance(claims, Mapping) else dict.fromkeys(kept[:1], claims)
        if not kept or {len(captions), len(places)} != {len(kept)} or by_name.keys() - kept:
            raise FactoryError(f"the captions, numbers and claims of {file} do not fit its names")
        titles = title if isinstance(title, list | tuple) else [title] * len(kept)
        if len(titles) != len(kept):
            raise FactoryError(f"{file} has {len(kept)} figures, and {len(titles)} titles")
        if file.lower().endswith(PICTURES) and (len(names) > 1 or letters):
            raise FactoryError(f"{file} is one picture, which takes one name and no letters")
        made = {}
        for each, words_below, place, heading in zip(kept, captions, places, titles, strict=True):
            sheet = Sheet([], letters=letters)
            made[each] = self._figure(each, place, words_below, sheet, by_name.get(each, ()), width)
            made[each].plot = plot
            made[each].title = _text("title", heading)
        plot.outputs = [(made[n].picture, made[n].record_file) if n else None for n in names]
        step = figures.drawing_step(list(made.values()))
        project.declare_reads(chapter, step, reads)
        return [each for each in project.add(step) if each.path.endswith((".png", ".pdf"))]

    @_in_one_line
    def Number(self, name: str, measure: Measure, *, format: str = ".3g") -> None:
        r"""Measure a number for the manuscript, and compare it with its lock.

        Parameters
        ----------
        name : str
            LaTeX gets it as ``\helicoid{name}`` from ``figs/numbers.tex``. It is also a key of
            ``figs/numbers.json``.
        measure : Measure
            How it is computed.
        format : str, default ".3g"
            A Python format, as in ``".2f"``, or a text around one, as in ``"{:.1f} km"``.

        Examples
        --------
        In an SConscript::

            wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
            env.Number("peak", Measure("max(a)", wave), format="{:.1f} m")
        """
        cell = {"file": self._project.measure(self._chapter, measure)}
        self._add_number(numbers.Number(self._chapter, _checked(name), format, [[cell]]))

    @_in_one_line
    def Table(
        self,
        name: str,
        rows: Product | str | Sequence[Sequence[Cell]],
        *,
        header: Sequence[str] = (),
        format: str | Sequence[str] = ".3g",
    ) -> None:
        r"""Measure a table for the manuscript, and compare it with its lock.

        Parameters
        ----------
        name : str
            LaTeX gets a ``tabular`` as ``\helicoid{name}``. In ``figs/numbers.json`` it is the key
            of rows of texts.
        rows : Product or list of lists
            An array of up to 10,000 values, or rows of texts, numbers and measures.
        header : list of str, optional
            The heading of each column.
        format : str or list of str, default ".3g"
            A format as for `Number`, or one for each column.

        Examples
        --------
        In an SConscript::

            wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
            rows = [["Peak", Measure("max(a)", wave)], ["RMS", Measure("rms(a)", wave)]]
            env.Table("sizes", rows, header=["Measure", "Value"], format=".2f")
        """
        chapter, form = self._chapter, format if isinstance(format, str) else list(format)
        array = os.fspath(rows) if isinstance(rows, Product | str) else ""

        def cell(given: Cell) -> Any:
            plain = isinstance(given, str | int | float)
            return given if plain else {"file": self._project.measure(chapter, cast(Any, given))}

        cells = [] if array else [list(map(cell, row)) for row in cast(Any, rows)]
        self._add_number(
            numbers.Number(chapter, _checked(name), form, cells, array, list(header), table=True)
        )

    @_in_one_line
    def Paper(self, source: str) -> list[Product]:
        """Typeset a manuscript, after making all that it includes.

        Parameters
        ----------
        source : str
            Its main file, in LaTeX (``.tex``) or Typst (``.typ``).

        Returns
        -------
        list of Product
            The node of the PDF, which is written beside the source.

        Examples
        --------
        With the manuscript ``paper.typ``::

            The mean is #json("/figs/numbers.json").mean.

        an SConscript can say::

            wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
            env.Number("mean", Measure("mean(a)", wave))
            env.Paper("paper.typ")
        """
        path = self._project.locate(self._chapter, source)
        stem, suffix = os.path.splitext(path)
        if suffix not in (".tex", ".typ"):
            raise FactoryError(f"{source} is neither LaTeX (.tex) nor Typst (.typ)")
        places = [os.path.dirname(path), ""] if suffix == ".tex" else []
        found = [f"{place}/{name}".lstrip("/") for place in places for name in LATEXMKRC]
        rc = next((["--rc", file] for file in found if os.path.isfile(file)), [])
        name = stem.replace("/", "-").lstrip(".-")
        targets = [f"{stem}.pdf", f"build/{self._chapter.name}/{name}.paper.json"]
        stage = ["helicoid", "typeset", path, *rc, "--record", targets[1], "-o", targets[0]]
        variables = ["SOURCE_DATE_EPOCH", "TEXINPUTS", "BIBINPUTS", "BSTINPUTS"]
        step = Step(targets, [path, *rc[1:]], [stage], variables=variables, foreign=True)
        self._project.papers[step] = self._chapter
        return self._project.add(step)[:1]

    @_in_one_line
    def Finish(self) -> None:
        """Give SCons the work that the command line asks for. Call it once, after all chapters.

        Examples
        --------
        The ``SConstruct``::

            from helicoid.factory import Factory

            env = Factory("My figures", look=2)
            SConscript(Glob("chapters/*/SConscript"), exports="env")
            env.Finish()
        """
        self._build.finish()

    @property
    def _chapter(self) -> Any:
        """The chapter whose SConscript is being read."""
        return self._project.chapter_in(self.fs.getcwd().get_internal_path().replace(os.sep, "/"))

    def _figure(
        self,
        name: str,
        number: str,
        caption: str,
        sheet: Sheet,
        claims: Sequence[Claim],
        width: str | None,
    ) -> Any:
        chapter, project = self._chapter, self._project
        for claim in claims:
            claim.check_bounds()
        sheet.width, sheet.style = figures.inches(width), self._style
        sheet.look = self._look
        measured = {e: project.measure(chapter, e) for claim in claims for e in claim.measures}
        figure = figures.Figure(
            chapter, _checked(name), number, caption, sheet, claims, False, measured
        )
        figure.source = "{}:{}".format(*naming(name))
        figure.places = self._places
        self._places[figure.picture] = callers()
        project.figures.append(figure)
        return figure

    def _add_number(self, number: Any) -> None:
        if any(other.name == number.name for other in self._project.numbers):
            raise FactoryError(f"two numbers or tables are named {number.name}")
        self._project.numbers.append(number)

    def _located(self, panels: Sequence[Panel | Mark]) -> list[Panel]:
        """The panels, with the scripts of drawings found in the chapter's folder."""

        def located(panel: Panel | Mark) -> Panel:
            if not isinstance(panel, Drawing):
                return Graph(panel) if isinstance(panel, Mark) else panel
            file, colon, function = panel.script.partition(":")
            return replace(
                panel, script=self._project.locate(self._chapter, file) + colon + function
            )

        return list(map(located, panels))


def _text(setting: str, value: Any) -> str:
    if not isinstance(value, str):
        raise FactoryError(f"{setting}= must be one string, not {type(value).__name__}")
    return value


def _checked(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]*", name):
        raise FactoryError(f"{name!r} cannot be a name: use letters, digits and . + - _")
    return name
