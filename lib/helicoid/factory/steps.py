"""The steps of a build, and the files that they make. Paths are relative to the project."""

from __future__ import annotations

import re
import shlex
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from SCons.Errors import UserError

PRINTED = ".printed.txt"
PLACEHOLDER = re.compile(r"\$\{(SOURCE|TARGET)S\[(\d+)\]\}|\$\{?(SOURCE|TARGET)(S?)\b\}?")


class FactoryError(UserError):
    """A fault in the project or its data, told in one line."""


def part_of(path: str, index: Any) -> str:
    """How a panel names a part of an array; or nothing, if the index is the header of a column."""
    if isinstance(index, str) and not re.fullmatch(r"[-\d\s,:]+", index):  # as in "3, 10:50"
        return ""
    parts = index if isinstance(index, tuple) else (index,)
    return f"{path}[{', '.join(map(_index_text, parts))}]"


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
    """A shell line, with its paths put in."""
    texts: dict[str, str] = field(default_factory=dict)
    """Files to write before the command runs. They may be all that the step makes."""
    dataset: str = ""
    """The data set that this step brings in; its command is set once the data are found."""
    column: str = ""
    """The header of the one column of that data set that it brings in."""
    variables: list[str] = field(default_factory=list)
    """Environment variables that it names, or that its author says it reads."""
    foreign: bool = False
    """Whether a program of ours runs the user's code in this step."""
    prints: bool = False
    """Whether the last stage may print its result in place of writing it."""
    control: bool = False
    """Whether it works on a wrong answer, so that its failure is no fault."""
    values: dict[str, str] = field(default_factory=dict)
    """The signature of each Value or Alias that `Depends` has added."""
    ignored: set[str] = field(default_factory=set)
    """The facts that `Ignore` has taken away."""

    @cached_property
    def command(self) -> str:
        """What to paste into a shell at the project's root."""
        return self.shell or " | ".join(map(shlex.join, self.stages))

    @property
    def runs_users_code(self) -> bool:
        """Whether anything but Helicoid's own programs runs in it."""
        return bool(self.shell) or self.foreign or any(each[0] == "python" for each in self.stages)

    @property
    def printed(self) -> str:
        """The file that keeps what its script has printed."""
        stem = next((each for each in self.targets if each.startswith("build/")), self.targets[0])
        return re.sub(r"(\.record\.json)?$", PRINTED, stem, count=1)

    def set_stages(self, stages: list[list[str]]) -> None:
        """Give it its command, where that is known only once the build has started."""
        self.stages = stages
        vars(self).pop("command", None)


def substitute(text: str, sources: Sequence[str], targets: Sequence[str]) -> str:
    """Put quoted paths in place of $SOURCE, $SOURCES, ${SOURCES[1]} and the same for targets."""

    def paths(match: re.Match[str]) -> str:
        chosen = files_for(match, sources, targets)
        quote = _open_quote(text[: match.start()])
        if quote == '"':
            return re.sub(r'([\\"$`])', r"\\\1", " ".join(chosen))
        return " ".join(chosen).replace("'", "'\\''") if quote else shlex.join(chosen)

    return PLACEHOLDER.sub(paths, text) if "$" in text else text


def files_for(match: re.Match[str], sources: Sequence[str], targets: Sequence[str]) -> list[str]:
    """The files that a placeholder stands for."""
    files = sources if (match[1] or match[3]) == "SOURCE" else targets
    first = int(match[2] or 0)
    if first >= len(files):
        raise FactoryError(f"there is no file for {match[0]} in: {match.string}")
    return list(files if match[4] else files[first : first + 1])


def _open_quote(start: str) -> str:
    """The quotation mark that is still open at the end of the start of a shell line."""
    rest = re.sub(r"""\A(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^'"\\])*""", "", start, flags=re.S)
    return rest[:1]


class Graph:
    """All steps, by the files that they make."""

    def __init__(self) -> None:
        self.makers: dict[str, Step] = {}
        self.steps: list[Step] = []
        self._spellings: dict[str, str] = {}

    def add(self, step: Step) -> Step:
        """Add a step."""
        for target in step.targets:
            if target in self.makers:
                raise FactoryError(f"two steps make {target}")
            other = self._spellings.setdefault(target.casefold(), target)
            if other != target and sys.platform in ("darwin", "win32"):
                raise FactoryError(f"{other} and {target} are one file here; rename one")
        self.makers.update(dict.fromkeys(step.targets, step))
        self.steps.append(step)
        return step

    def before(self, step: Step) -> list[Step]:
        """The steps that make a step's sources."""
        return [self.makers[source] for source in step.sources if source in self.makers]

    def leading_to(self, files: Iterable[str]) -> list[Step]:
        """The steps that the files need, each after those that it needs."""
        ordered: dict[Step, None] = {}
        path: dict[Step, None] = {}
        waiting = [(self.makers[file], False) for file in files if file in self.makers][::-1]
        while waiting:
            step, ready = waiting.pop()
            if ready:
                ordered[step] = path.pop(step)
            elif step in path:
                raise FactoryError(f"{step.targets[0]} is needed in order to make itself")
            elif step not in ordered:
                path[step] = None
                waiting += [(step, True), *((each, False) for each in self.before(step)[::-1])]
        return list(ordered)
