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
from helicoid.factory.project import Project, Sources
from helicoid.factory.steps import FactoryError, Step, substitute
from helicoid.plot.panels import LOOKS, PICTURES, Drawing, Graph, Mark, Panel, Sheet

Method = TypeVar("Method", bound=Callable[..., Any])
LATEXMKRC = ("latexmkrc", ".latexmkrc")
Cell = Measure | str | float


def _caller() -> tuple[str, int]:
    """The file and the line from which the factory was called."""
    frame = sys._getframe(1)
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("helicoid.factory"):
        frame = frame.f_back
    return os.path.relpath(frame.f_code.co_filename).replace(os.sep, "/"), frame.f_lineno


def _in_one_line(method: Method) -> Method:
    """Stop on a fault in the project with its place and its cause, and no traceback."""

    @wraps(method)
    def guarded(*arguments: Any, **options: Any) -> Any:
        try:
            return method(*arguments, **options)
        except FactoryError as error:
            place = "" if method.__name__ == "Finish" else "{}, line {}: ".format(*_caller())
            fault = f"{place}{error}"
            if build := isinstance(arguments[0], Factory) and vars(arguments[0]).get("_build"):
                build.fault = fault
            sys.exit(f"helicoid: {fault}")

    return cast(Method, guarded)


class Factory(SConsEnvironment):
    """An SConstruct makes one, exports it to its chapters as `env`, and then calls `Finish`.

    `style` names a Matplotlib style file for all figures. `look` is the number of the way in which
    panels are drawn. Each look keeps its pixels in every release, and 2 is the newest.
    """

    @_in_one_line
    def __init__(
        self, title: str = "Figures", *, style: str = "", look: int = 1, **settings: Any
    ) -> None:
        if type(look) is not int or look not in LOOKS:
            raise FactoryError(f"look={look!r} is not one of {', '.join(map(str, LOOKS))}")
        self._look = look
        super().__init__(**{"tools": [], "ENV": dict(os.environ), **settings})
        gc.set_threshold(100_000)  # steps last to the end, so searching them for cycles only costs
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
        """Whether `data=original` asks for the authors' data, where a substitute is the default."""
        return bool(SCons.Script.ARGUMENTS.get("data") == "original")

    @_in_one_line
    def Chapter(self, title: str, *, text: str = "", number: int | None = None) -> None:
        """Name this folder's chapter, and the text whose figures it rebuilds.

        `number` is its place in that text. With 4, the gallery shows figure "1.7" as 4.7.
        """
        self._chapter.title, self._chapter.text, self._chapter.number = title, text, number

    @_in_one_line
    def Fetch(self, name: str) -> Product:
        """The data set of this name in `data/datasets.toml`: an array, a file or a folder."""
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
        """Make an array with a pipeline of helicoid commands and the chapter's `.py` scripts.

        The sources are the first stage's inputs. Name other products in the command by f-string,
        or list them as sources and write ${SOURCES[1]}. With several names, the pipeline's result
        is the first, and the command names the others as ${TARGETS[1]} and so on.
        """
        names, chapter, project = (
            [name] if isinstance(name, str) else name,
            self._chapter,
            self._project,
        )
        targets = [f"build/{chapter.name}/{_checked(each)}.h5" for each in names]
        step = project.pipeline(chapter, command, project.paths(chapter, sources), targets)
        project.declare_reads(chapter, step, reads)
        project.homes[step] = chapter
        products = list(project.nodes.of[step])
        return products[0] if isinstance(name, str) else products

    @_in_one_line
    def Run(self, name: str, sources: Sources, command: str, *, reads: Sources = None) -> Product:
        """Make the file `name` with any shell command, run at the project's root.

        The command writes $TARGET, and names its sources as $SOURCE, ${SOURCES[1]} or $SOURCES.
        What it reads is seen. Without strace only Python's reads are, and `reads` then lists the
        files, folders and "$VARIABLES" that the command does not name.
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
        return project.add(step)[0]

    @_in_one_line
    def Figure(
        self,
        name: str,
        *,
        caption: str,
        panels: Sequence[Panel | Mark],
        number: str = "",
        claims: Sequence[Claim] = (),
        columns: int | None = None,
        movie: Sequence[Panel] = (),
        substitute: bool = False,
        experiment: str = "",
        width: str | None = None,
        letters: bool | None = None,
    ) -> list[Product]:
        """Draw panels as `figs/<chapter>/<name>.png` and `.pdf`, check them, and test claims.

        `number` is the figure's place in the text, `movie` has a panel for each frame of a slider
        in the gallery, and `substitute` says that the printed figure used other data.
        `experiment` tells the gallery whose experiment it is: the "authors" own, their "settings"
        on other data, or a "reading" of the text. `width` is as in "89mm".
        Returns the nodes of the PNG and the PDF.
        """
        if not panels:
            raise FactoryError(f"the figure {name} has no panels")
        if experiment not in ("", *figures.EXPERIMENTS):
            kinds = ", ".join(figures.EXPERIMENTS)
            raise FactoryError(f"experiment={experiment!r} is not one of {kinds}")
        sheet = Sheet(self._located(panels), columns, self._located(movie), letters=letters)
        figure = self._figure(name, number, caption, sheet, claims, width)
        figure.substitute, figure.experiment = substitute, experiment
        return self._project.add(figures.drawing_step([figure]))[:2]

    @_in_one_line
    def Plot(
        self,
        name: str | Sequence[str | None],
        script: str | Product,
        *,
        caption: str | Sequence[str],
        claims: Sequence[Claim] | Mapping[str, Sequence[Claim]] = (),
        number: str | Sequence[str] = "",
        width: str | None = None,
        letters: bool = False,
        folder: str | None = None,
        reads: Sources = None,
    ) -> list[Product]:
        """Run a script or a notebook unchanged, and check the figures that it makes.

        `script` may also be a picture, such as one that `Run` has made. A figure goes by the name
        that it is saved under. Otherwise list names in order, with None for any not wanted; then
        `caption` and `number` may be lists, and `claims` a dictionary by name. A script runs at
        the project's root and a notebook in its own folder, unless `folder` names another.
        Returns the nodes of the PNG and the PDF of each figure.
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
        if file.lower().endswith(PICTURES) and (len(names) > 1 or letters):
            raise FactoryError(f"{file} is one picture, which takes one name and no letters")
        made = {}
        for each, words_below, place in zip(kept, captions, places, strict=True):
            sheet = Sheet([], letters=letters)
            made[each] = self._figure(each, place, words_below, sheet, by_name.get(each, ()), width)
            made[each].plot = plot
        plot.outputs = [(made[n].picture, made[n].record_file) if n else None for n in names]
        step = figures.drawing_step(list(made.values()))
        project.declare_reads(chapter, step, reads)
        return [each for each in project.add(step) if each.path.endswith((".png", ".pdf"))]

    @_in_one_line
    def Number(self, name: str, measure: Measure, *, format: str = ".3g") -> None:
        r"""Measure a number for the manuscript: `\helicoid{name}`, and a key of figs/numbers.json.

        `format` is Python's, as in ".2f", or a text around it, as in "{:.1f} km".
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
        """As `Number`, for an array or for rows of texts and measures. `format` may be a list."""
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
        """Build the PDF of a `.tex` or `.typ` manuscript beside it, after all that it includes."""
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
        """Give SCons what the command line asks for. Call it last, once."""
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
        figure.source = "{}:{}".format(*_caller())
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


def _checked(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]*", name):
        raise FactoryError(f"{name!r} cannot be a name: use letters, digits and . + - _")
    return name
