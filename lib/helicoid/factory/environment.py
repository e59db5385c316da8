"""The SCons environment in which chapters declare their data, steps and figures."""

import gc
import hashlib
import os
import re
import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar, cast, overload

import SCons.Script
from SCons.Script.SConscript import SConsEnvironment

from helicoid.factory.build import Build
from helicoid.factory.claims import Claim, Measure
from helicoid.factory.figures import EXPERIMENTS, Chapter, Figure
from helicoid.factory.steps import FactoryError, Graph, Product, Step, locate, pipeline
from helicoid.plot.panels import Drawing, Panel, Sheet

Sources = Product | str | Sequence[Product | str] | None
Method = TypeVar("Method", bound=Callable[..., Any])


def _in_one_line(method: Method) -> Method:
    """Stop on a fault in the project with its place and its cause, and no traceback."""

    @wraps(method)
    def guarded(*arguments: Any, **options: Any) -> Any:
        try:
            return method(*arguments, **options)
        except FactoryError as error:
            caller = sys._getframe(1)
            place = f"{os.path.relpath(caller.f_code.co_filename)}, line {caller.f_lineno}: "
            sys.exit(f"helicoid: {place * (method.__name__ != 'Finish')}{error}")

    return cast(Method, guarded)


class Factory(SConsEnvironment):
    """An SConstruct makes one, exports it to its chapters as `env`, and then calls `Finish`."""

    def __init__(self, title: str = "Figures", **settings: Any) -> None:
        super().__init__(**{"tools": [], "ENV": dict(os.environ), **settings})
        gc.set_threshold(100_000)  # nodes last to the end, so searching them for cycles only costs
        SCons.Script.DefaultEnvironment(tools=[])  # spares the search for compilers
        SCons.Script.SConscriptChdir(False)
        self._title, self._graph = title, Graph()
        self._chapters: dict[str, Chapter] = {}
        self._figures: list[Figure] = []

    @property
    def original(self) -> bool:
        """Whether `data=original` asks for the authors' data, where a substitute is the default."""
        return bool(SCons.Script.ARGUMENTS.get("data") == "original")

    def Chapter(self, title: str, *, text: str = "") -> None:
        """Name this folder's chapter, and the text whose figures it rebuilds."""
        self._chapter.title, self._chapter.text = title, text

    @_in_one_line
    def Fetch(self, name: str) -> Product:
        """The data set of this name in `data/datasets.toml`, as an array."""
        path = f"build/data/{_checked(name)}.h5"
        if path not in self._graph.makers:
            self._graph.add(Step([path], dataset=name))
        return Product(path)

    @overload
    def Flow(self, name: str, sources: Sources, command: str) -> Product: ...
    @overload
    def Flow(self, name: list[str], sources: Sources, command: str) -> list[Product]: ...
    @_in_one_line
    def Flow(
        self, name: str | list[str], sources: Sources, command: str
    ) -> Product | list[Product]:
        """Make an array with a pipeline of helicoid commands and the chapter's `.py` scripts.

        The sources are the first stage's inputs. Name other products in the command by f-string,
        or list them as sources and write ${SOURCES[1]}. With several names, the pipeline's result
        is the first, and the command names the others as ${TARGETS[1]} and so on.
        """
        names = [name] if isinstance(name, str) else name
        targets = [f"build/{self._chapter.name}/{_checked(each)}.h5" for each in names]
        self._graph.add(pipeline(command, self._paths(sources), targets, self._chapter.folder))
        return Product(targets[0]) if isinstance(name, str) else list(map(Product, targets))

    @_in_one_line
    def Run(self, name: str, sources: Sources, command: str) -> Product:
        """Make the file `name` with any shell command, run at the project's root.

        The command writes $TARGET. List your script among the sources, so that an edit to it is
        noticed, and name them as $SOURCE, ${SOURCES[1]} or $SOURCES.
        """
        step = Step([f"build/{self._chapter.name}/{_checked(name)}"], self._paths(sources))
        step.shell = command
        if step.targets[0] not in step.command:
            raise FactoryError(f"the command must write $TARGET: {command}")
        step.sources += [p for p in self._graph.makers if p in command and p not in step.sources]
        return Product(self._graph.add(step).targets[0])

    @_in_one_line
    def Figure(
        self,
        name: str,
        *,
        caption: str,
        panels: Sequence[Panel],
        number: str = "",
        claims: Sequence[Claim] = (),
        columns: int | None = None,
        movie: Sequence[Panel] = (),
        substitute: bool = False,
        experiment: str = "",
    ) -> None:
        """Draw panels as `figs/<chapter>/<name>.png` and `.pdf`, check them, and test claims.

        `number` is the figure's place in the text, `movie` has a panel for each frame of a slider
        in the gallery, and `substitute` says that the printed figure used other data.
        `experiment` tells the gallery whose experiment it is: the "authors" own, their "settings"
        on other data, or a "reading" of the text.
        """
        if experiment not in ("", *EXPERIMENTS):
            raise FactoryError(f"experiment={experiment!r} is not one of {', '.join(EXPERIMENTS)}")
        if not panels:
            raise FactoryError(f"the figure {name} has no panels")
        for claim in claims:
            claim.check_bounds()
        sheet = Sheet(self._located(panels), columns, self._located(movie))
        measured = {each: self._measure(each) for claim in claims for each in claim.measures}
        chapter = self._chapter
        figure = Figure(
            chapter,
            _checked(name),
            number,
            caption,
            sheet,
            claims,
            substitute,
            measured,
            experiment,
        )
        self._graph.add(figure.step())
        self._figures.append(figure)

    @_in_one_line
    def Finish(self) -> None:
        """Turn what the command line asks for into work for SCons. Call it last, once."""
        Build(self, self._title, self._graph, self._figures).prepare()

    @property
    def _chapter(self) -> Any:
        """The chapter whose SConscript is being read."""
        folder = self.Dir(".").get_internal_path()
        name = "figures" if folder == "." else Path(folder).name
        chapter = self._chapters.setdefault(name, Chapter(name, folder, name))
        if chapter.folder != folder or name == "data":
            raise FactoryError(f"the chapter in {folder} needs a folder name of its own")
        return chapter

    def _paths(self, sources: Sources) -> list[str]:
        listed = [sources] if isinstance(sources, Product | str) else sources or []
        folder = self._chapter.folder
        return [each.path if isinstance(each, Product) else locate(each, folder) for each in listed]

    def _located(self, panels: Sequence[Panel]) -> list[Panel]:
        """The panels, with the scripts of drawings found in the chapter's folder."""

        def located(drawing: Drawing) -> Drawing:
            file, colon, function = drawing.script.partition(":")
            return replace(drawing, script=locate(file, self._chapter.folder) + colon + function)

        return [located(panel) if isinstance(panel, Drawing) else panel for panel in panels]

    def _measure(self, measure: Measure) -> str:
        """Add the step for a measure, once, and return the file that will hold its value."""
        is_script = re.match(r"\S+\.py(\s|$)", measure.how)
        command = measure.how if is_script else f"measure {shlex.quote(measure.how)}"
        sources = self._paths(measure.sources)
        digest = hashlib.sha256(repr((command, sources)).encode()).hexdigest()[:10]
        target = f"build/{self._chapter.name}/measure-{digest}.txt"
        if target not in self._graph.makers:
            self._graph.add(pipeline(command, sources, [target], self._chapter.folder))
        return target


def _checked(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]*", name):
        raise FactoryError(f"{name!r} cannot be a name: use letters, digits and . + - _")
    return name
