"""All that a project's SConscripts declare."""

import contextlib
import hashlib
import io
import os
import posixpath
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import SCons.Node.FS
from SCons.Util import flatten

from helicoid.factory.claims import Measure
from helicoid.factory.commands import pipeline, words_of
from helicoid.factory.data.datasets import Dataset, read_catalogue
from helicoid.factory.figures import Chapter, Figure
from helicoid.factory.nodes import Nodes, Product
from helicoid.factory.numbers import OUTPUTS, Number, numbers_step
from helicoid.factory.paths import Speller
from helicoid.factory.steps import FactoryError, Graph, Step
from helicoid.plot.panels import INTERPRETERS, PICTURES

Sources = Product | str | Sequence[Any] | None


@dataclass
class Project:
    """Its steps, figures, numbers and manuscripts."""

    title: str
    nodes: Nodes
    graph: Graph = field(default_factory=Graph)
    speller: Speller = field(default_factory=Speller)
    chapters: dict[str, Chapter] = field(default_factory=dict)
    figures: list[Figure] = field(default_factory=list)
    numbers: list[Number] = field(default_factory=list)
    papers: dict[Step, Chapter] = field(default_factory=dict)
    homes: dict[Step, Chapter] = field(default_factory=dict)
    """The chapter of each Flow and Run."""
    absent: dict[str, str] = field(default_factory=dict)
    """Files that are named but not there yet, each with the error to give if nothing makes it."""
    _datasets: dict[str, Dataset] | None = None
    _located: dict[tuple[str, str], str] = field(default_factory=dict)

    def add(self, step: Step) -> list[Product]:
        """Add a step, and return the nodes of its files."""
        return self.nodes.add(self.graph.add(step))

    def rules(self) -> dict[str, Any]:
        """The node of each file or folder that a plain rule makes, by its path."""
        return {self.speller.spell(node.get_abspath()): node for node in self.nodes.made_by_rules()}

    @property
    def ends(self) -> list[Step]:
        """Each Flow and Run that no other step uses."""
        used = {source for step in self.graph.steps for source in step.sources}
        return [step for step in self.homes if used.isdisjoint(step.targets)]

    @property
    def included(self) -> list[Step]:
        """The steps whose files a manuscript may include."""
        files = [*(figure.picture for figure in self.figures), OUTPUTS[0]]
        return [*(self.graph.makers[file] for file in files), *self.ends]

    @property
    def typeset(self) -> list[str]:
        """The PDF of each manuscript."""
        return [step.targets[0] for step in self.papers]

    def chapter_in(self, folder: str) -> Chapter:
        """The chapter of a folder."""
        name = "figures" if folder == "." else os.path.basename(folder)
        if name not in self.chapters:
            self.chapters[name] = Chapter(name, folder, name)
        if self.chapters[name].folder != folder or name == "data":
            raise FactoryError(f"the chapter in {folder} needs a folder name of its own")
        return self.chapters[name]

    def locate(self, chapter: Chapter, name: str) -> str:
        """The path of a file or a folder that a chapter names, relative to the project."""
        key = chapter.folder, os.fspath(name)
        if key not in self._located:
            path = self._located[key] = self.speller.spell(os.path.join(*key))
            if path not in self.graph.makers and not os.path.exists(path):
                self.absent[path] = f"there is no file {name} in {chapter.folder}"
        return self._located[key]

    def script(self, chapter: Chapter, command: str | Product) -> tuple[str, list[str]]:
        """The path of the script or the picture that `Plot` is given, and its arguments."""
        text = os.fspath(command)
        whole = isinstance(command, Product) or os.path.isfile(os.path.join(chapter.folder, text))
        file, *words = [text] if whole else shlex.split(text) or [""]
        if not (file.endswith((".py", ".ipynb", *INTERPRETERS)) or file.lower().endswith(PICTURES)):
            kinds = ", ".join([".py", ".ipynb", *INTERPRETERS])
            raise FactoryError(f"{file!r} is neither a picture nor a script ({kinds})")
        return file if file in self.graph.makers else self.locate(chapter, file), words

    def suffix_of(self, dataset: str) -> str:
        """How the name of what `Fetch` makes ends. A fault in the catalogue is told later."""
        if self._datasets is None:
            self._datasets = {}
            with contextlib.suppress(FactoryError), contextlib.redirect_stderr(io.StringIO()):
                self._datasets = read_catalogue()[0]
        return self._datasets[dataset].suffix if dataset in self._datasets else ".h5"

    def paths(self, chapter: Chapter, sources: Sources) -> list[str]:
        """The paths of products, of other nodes, and of files that a chapter names."""
        return [self._path(chapter, each) for each in flatten(sources or [])]

    def _path(self, chapter: Chapter, source: Any) -> str:
        if isinstance(source, Product):
            return source.path
        if isinstance(source, SCons.Node.FS.Base):
            return self.locate(chapter, source.get_abspath())
        if isinstance(source, SCons.Node.Node):
            raise FactoryError(f"{source} is not a file; give it to env.Depends")
        return self.locate(chapter, source)

    def pipeline(self, chapter: Chapter, command: str, sources: list[str], out: list[str]) -> Step:
        """Add the step of a chapter's pipeline."""
        step = pipeline(command, sources, out, partial(self.locate, chapter))
        self.add(step)
        return step

    def declare_reads(self, chapter: Chapter, step: Step, reads: Sources) -> None:
        """Add what a step reads out of sight: files, folders, and variables written as "$NAME"."""
        for each in flatten(reads or []):
            if isinstance(each, str) and re.fullmatch(r"\$\w+", each):
                step.variables.append(each[1:])
            else:
                step.sources += self.paths(chapter, each)

    def measure(self, chapter: Chapter, measure: Measure) -> str:
        """Add the step for a measure, once, and return the file that will hold its value."""
        if not isinstance(measure, Measure):
            raise FactoryError(f"{measure!r} is not a Measure")
        is_script = re.match(r"\S+\.py(\s|$)", measure.how)
        command = measure.how if is_script else f"measure {shlex.quote(measure.how)}"
        sources = self.paths(chapter, measure.sources)
        digest = hashlib.sha256(repr((command, sources)).encode()).hexdigest()[:10]
        target = f"build/{chapter.name}/measure-{digest}.txt"
        if target not in self.graph.makers:
            self.pipeline(chapter, command, sources, [target]).prints = bool(is_script)
        return target

    def column(self, table: Product, header: str) -> Product:
        """Add the step that takes one column of a table by its header, once."""
        maker, file = self.graph.makers[table.path], table.path
        word = "_".join(re.findall(r"\w+", header, re.ASCII))
        digest = hashlib.sha256(header.encode()).hexdigest()[:6]
        target = f"{file.removesuffix('.h5')}.{word}-{digest}.h5"
        if target in self.graph.makers:
            return self.nodes.of[self.graph.makers[target]][0]
        if maker.dataset:
            return self.add(Step([target], dataset=maker.dataset, column=header))[0]
        if [stage[:2] for stage in maker.stages] == [["helicoid", "read"]]:
            file = maker.stages[0][2]
        elif not maker.shell:
            raise FactoryError(
                f"{file} is an array, with no headers; take [{header!r}] of the table that it is "
                "made from"
            )
        return self.add(Step([target], [file], [column_stage(file, header, target)]))[0]

    def close(self) -> None:
        """Make each step depend on the products that its command names, in any order."""
        if self.numbers or self.papers:
            self.add(numbers_step(self.numbers))
        makers = self.graph.makers
        for step in self.graph.steps:
            words = [word for stage in step.stages for word in stage]
            if step.shell:
                words = [posixpath.normpath(word) for word in words_of(step).paths]
            step.sources += [
                word
                for word in dict.fromkeys(words)
                if word in makers and word not in step.sources and makers[word] is not step
            ]
            self.nodes.link(step)
        self.graph.leading_to(makers)  # refuses a cycle
        absent = self.absent.keys() - makers.keys()
        for path in sorted(absent - self.rules().keys()) if absent else ():
            raise FactoryError(self.absent[path])
        for figure in self.figures if self.papers else ():
            figure.sheet.truetype = True


def column_stage(file: str, header: str, target: str) -> list[str]:
    """The command that takes one column of a table."""
    return ["helicoid", "column", file, f"--header={header}", "-o", target]
