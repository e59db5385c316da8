"""Which figures and files the targets on the command line ask for."""

import difflib
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from helicoid.factory.figures import Figure
from helicoid.factory.steps import FactoryError, Graph

EVERYTHING = ("figs/index.html", "figs/report.json")


@dataclass
class Selection:
    """The work that was asked for."""

    figures: list[Figure] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    """Targets that belong to the project's own SCons rules."""
    lock: bool = False


def select(
    targets: Sequence[str], figures: Sequence[Figure], graph: Graph, launch: str
) -> Selection:
    """Interpret targets, given relative to the folder `launch` in which SCons was started."""
    chosen, selection = set(), Selection(lock="lock" in targets)
    for target in [target for target in targets if target != "lock"] or [os.getcwd()]:
        path = Path(os.path.relpath(Path(launch, target))).as_posix()
        matches = [figure for figure in figures if _asks_for(path, figure, graph)]
        chosen.update(matches)
        files = [file for file in graph.makers if f"{file}/".startswith(f"{path}/")]
        if files and not matches:
            selection.files += files
        elif not matches and path.startswith(("figs/", "chapters/")):
            known = {f.picture for f in figures} | {f.chapter.folder for f in figures}
            close = difflib.get_close_matches(path, known, 1)
            raise FactoryError(
                f"there is no figure at {target}" + "".join(f"; try {c}" for c in close)
            )
        elif not matches and path != ".":
            selection.others.append(target)
    selection.figures = [figure for figure in figures if figure in chosen]
    return selection


def _asks_for(path: str, figure: Figure, graph: Graph) -> bool:
    places = [figure.chapter.folder, *graph.makers[figure.picture].targets]
    return path in (".", *EVERYTHING) or any(f"{place}/".startswith(f"{path}/") for place in places)
