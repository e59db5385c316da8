"""The steps of a build, and the files that they make. Paths are relative to the project."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from helicoid.programs.machinery.topics import subcommands

PLACEHOLDER = re.compile(r"\$\{(SOURCE|TARGET)S\[(\d+)\]\}|\$\{?(SOURCE|TARGET)(S?)\b\}?")
PROGRAMS = subcommands()


class FactoryError(Exception):
    """A fault in the project or its data, told in one line."""


class Product:
    """A file that a step makes.

    In an f-string it becomes its quoted path, so a command can name it. In a panel, `product[3]` or
    `product[:, 0]` shows a part of it.
    """

    __iter__ = None  # indexing never ends, so looping must not start

    def __init__(self, path: str) -> None:
        self.path = path

    def __fspath__(self) -> str:
        return self.path

    def __str__(self) -> str:
        return shlex.quote(self.path)

    def __getitem__(self, index: Any) -> str:
        parts = index if isinstance(index, tuple) else (index,)
        return f"{self.path}[{', '.join(map(_index_text, parts))}]"


def _index_text(part: int | slice) -> str:
    if isinstance(part, slice):
        return ":".join("" if n is None else str(n) for n in (part.start, part.stop, part.step))
    return str(part)


@dataclass(eq=False)
class Step:
    """One command: a pipeline of our programs and Python scripts, or else a line for the shell."""

    targets: list[str]
    sources: list[str] = field(default_factory=list)
    stages: list[list[str]] = field(default_factory=list)
    shell: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    """Files to write before the command runs."""
    dataset: str = ""
    """The data set that this step brings in; its command is set once the data are found."""

    @property
    def command(self) -> str:
        """What to paste into a shell at the project's root."""
        if self.shell:
            return substitute(self.shell, self.sources, self.targets)
        return " | ".join(map(shlex.join, self.stages))


def substitute(text: str, sources: Sequence[str], targets: Sequence[str]) -> str:
    """Put quoted paths in place of $SOURCE, $SOURCES, ${SOURCES[1]} and the same for targets."""

    def paths(match: re.Match[str]) -> str:
        files = sources if (match[1] or match[3]) == "SOURCE" else targets
        first = int(match[2] or 0)
        if first >= len(files):
            raise FactoryError(f"there is no file for {match[0]} in: {text}")
        return shlex.join(files if match[4] else files[first : first + 1])

    return PLACEHOLDER.sub(paths, text)


def pipeline(command: str, sources: Sequence[str], targets: list[str], folder: str) -> Step:
    """The step for "program options | script.py options | ...", with scripts found in `folder`.

    Sources that the command does not name are the first stage's inputs, in the place of a `-` if
    it has one. The last stage writes the first target.
    """
    stages = _split_stages(substitute(command, sources, targets))
    named = {word for stage in stages for word in stage}
    first = stages[0]
    inputs = next(
        (i for i, word in enumerate(first) if re.match("--?[a-z]+(-|$)", word)), len(first)
    )
    # Unless placeholders put the sources elsewhere, one that an option names is an input too.
    placed = named if PLACEHOLDER.search(command) else set(first[:inputs])
    place = slice(first.index("-"), first.index("-") + 1) if "-" in first else slice(inputs, inputs)
    first[place] = [source for source in sources if source not in placed]
    if targets[0] not in named:
        stages[-1] += ["-o", targets[0]]
    for stage in stages:
        if stage[0].endswith(".py"):
            stage[:1] = ["python", locate(stage[0], folder)]
        elif stage[0] in PROGRAMS:
            stage.insert(0, "helicoid")
        else:
            raise FactoryError(
                f"{stage[0]!r} is neither a helicoid command nor a .py script; env.Run takes any "
                "other command"
            )
    return Step(targets, list(sources), stages)


def locate(name: str, folder: str) -> str:
    """The path of a file that a chapter names, relative to the project."""
    path = Path(folder, name).resolve()
    if not path.is_file():
        raise FactoryError(f"there is no file {name} in {folder}")
    return path.relative_to(Path.cwd()).as_posix() if path.is_relative_to(Path.cwd()) else str(path)


def _split_stages(command: str) -> list[list[str]]:
    stages = []
    for text in re.findall(r"""(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^|])+""", command):
        try:
            stages.append(shlex.split(text))
        except ValueError as error:
            raise FactoryError(f"{error} in: {command}") from None
    if not stages or not all(stages):
        raise FactoryError(f"a stage is empty in: {command!r}")
    return stages


class Graph:
    """All steps, by the files that they make."""

    def __init__(self) -> None:
        self.makers: dict[str, Step] = {}

    def add(self, step: Step) -> Step:
        """Add a step, which depends on every earlier product that its command names."""
        for target in step.targets:
            if target in self.makers:
                raise FactoryError(f"two steps make {target}")
        words = [word for stage in step.stages for word in stage]
        step.sources += [
            w for w in dict.fromkeys(words) if w in self.makers and w not in step.sources
        ]
        self.makers.update(dict.fromkeys(step.targets, step))
        return step

    def leading_to(self, files: Iterable[str]) -> list[Step]:
        """The steps that the files need, each after those that it needs."""
        ordered: dict[Step, None] = {}

        def visit(file: str) -> None:
            step = self.makers.get(file)
            if step and step not in ordered:
                for source in step.sources:
                    visit(source)
                ordered[step] = None

        for file in files:
            visit(file)
        return list(ordered)
