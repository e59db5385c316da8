"""What the targets on the command line ask for."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from SCons.Node.Alias import default_ans

from helicoid.factory.figures import Figure
from helicoid.factory.nodes import Nodes
from helicoid.factory.numbers import OUTPUTS, Number
from helicoid.factory.project import Project
from helicoid.factory.steps import FactoryError

PAGES = ("figs/report.json", "figs/index.html")
EVERYTHING = (".", "figs", *PAGES, "figs/junit.xml")
WORDS = ("lock", "verify", "book", "controls", "bundle", "archive")
BOOK = "figs/book.pdf"


@dataclass
class Selection:
    """The work that was asked for."""

    figures: list[Figure] = field(default_factory=list)
    numbers: list[Number] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)
    """Targets that belong to the project's own SCons rules."""
    places: list[str] = field(default_factory=list)
    """The targets that are ours, as the project spells them."""
    lock: bool = False
    verify: bool = False
    book: bool = False
    controls: bool = False
    bundle: bool = False
    archive: bool = False
    only_packs: bool = False
    """Whether nothing but zip files was asked for, so that no step may run in the project."""

    def covers(self, chapter: str, folder: str | None) -> bool:
        """Whether all of a chapter was asked for. Its folder is not known if it has vanished."""
        homes = [f"figs/{chapter}", f"chapters/{chapter}" if folder is None else folder]
        return any(
            place in EVERYTHING or _within(home, place) for place in self.places for home in homes
        )


def select(targets: Sequence[str], project: Project, start: str) -> Selection:
    """Interpret targets, given from the folder `start`."""
    own = {*project.rules(), *default_ans} if targets else set()
    # A project may have given one of the later words a meaning of its own.
    taken = own | {chapter.folder for chapter in project.chapters.values()}
    words = {word for word in WORDS if word in targets and (word == "lock" or word not in taken)}
    selection = Selection(**dict.fromkeys(words, True))  # type: ignore[arg-type]
    if selection.lock and selection.verify:
        raise FactoryError("verify compares with the lock, so it cannot also lock")
    given = [target for target in targets if target not in words]
    selection.only_packs = bool(words) and not given and words <= {"bundle", "archive"}
    if selection.book or selection.bundle or selection.archive:
        given.append(os.getcwd())
    chosen: set[Figure | Number] = set()
    for target in given or [os.curdir]:
        path = project.speller.spell(os.path.join(start, target))
        if target.startswith("#"):  # SCons' name for the project's root
            path = project.speller.spell(target[1:].lstrip("/"))
        if path == BOOK and path not in own:
            selection.book, path = True, "."
        if target in own or path in own:
            selection.others.append(target)
            continue
        items, files = _asked_for(path, project)
        if items or files or path == "." or os.path.isfile(_lock_of(path)):
            chosen.update(items)
            selection.files += files
            selection.places.append(path)
        elif path.startswith(("figs/", "chapters/")) and not any(_within(e, path) for e in own):
            raise FactoryError(_no_such(target, path, project))
        else:
            selection.others.append(target)
    selection.figures = [figure for figure in project.figures if figure in chosen]
    selection.numbers = [number for number in project.numbers if number in chosen]
    return selection


def named(target: Any, nodes: Nodes, start: str) -> Any:
    """The node that SCons takes a target for."""
    if not isinstance(target, str):
        return target
    return default_ans.get(target) or nodes.env.fs.Entry(target, nodes.env.fs.Dir(start))


def _asked_for(path: str, project: Project) -> tuple[list[Figure | Number], list[str]]:
    """The figures and numbers at a path, and the other files there that nothing leads on from."""
    papers = [pdf for pdf in project.typeset if _within(pdf, path)]
    whole = path in EVERYTHING or bool(papers)  # a manuscript may include anything
    if whole:
        items: list[Figure | Number] = [*project.figures, *project.numbers]
    else:
        items = [
            figure
            for figure in project.figures
            if any(_within(place, path) for place in [figure.chapter.folder, *figure.files])
        ]
        items += [
            number
            for number in project.numbers
            if any(_within(place, path) for place in [number.chapter.folder, *OUTPUTS[:2]])
        ]
    ends = [
        step.targets[0]
        for step in project.ends
        if whole or _within(project.homes[step].folder, path) or _within(step.targets[0], path)
    ]
    if items or whole:
        return items, ends + papers
    return [], ends + [file for file in project.graph.makers if _within(file, path)]


def _lock_of(path: str) -> str:
    """The lock of the chapter at a path, which may be all that is left of it."""
    top, _, name = path.partition("/")
    return f"figs/{name}/hashes.toml" if top in ("figs", "chapters") else ""


def _within(place: str, path: str) -> bool:
    return path == "." or place == path or place.startswith(f"{path}/")


def _no_such(target: str, path: str, project: Project) -> str:
    import difflib

    known = {name for each in project.figures for name in (each.picture, each.chapter.folder)}
    close = difflib.get_close_matches(path, known, 1)
    return f"there is no figure at {target}" + "".join(f"; try {each}" for each in close)
