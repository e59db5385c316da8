"""Chapters, figures and numbers as an SConscript declares them."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from inspect import cleandoc
from textwrap import dedent
from typing import Any

from helicoid.factory.claims import Claim, Measure
from helicoid.factory.places import Place
from helicoid.factory.steps import FactoryError, Step
from helicoid.plot.panels import Drawing, Sheet, frame_name, sources_of, split_source

EXPERIMENTS = {
    "authors": "The authors' own experiment",
    "settings": "The authors' settings, on other data",
    "reading": "Our reading of the text",
}
PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1.0, "pt": 72.27}


@dataclass
class Chapter:
    """The figures of one folder."""

    name: str
    folder: str
    title: str
    text: str = ""
    number: int | None = None
    intro: str = ""

    @cached_property
    def paragraphs(self) -> list[dict[str, str]]:
        """Its introduction. An indented paragraph is a display, which keeps its line breaks."""
        blocks = re.split(r"\n\s*\n", cleandoc(self.intro))
        return [
            {"kind": "display", "text": dedent(block)}
            if block.startswith(" ")
            else {"kind": "prose", "text": " ".join(block.split())}
            for block in blocks
            if block.strip()
        ]


@dataclass(eq=False)
class Plot:
    """A run of someone's own script or notebook, which makes one figure or several."""

    command: list[str]
    folder: str
    sources: list[str]
    outputs: list[tuple[str, str] | None] = field(default_factory=list)
    """For each figure that it makes, the PNG and the record; or None if it is not wanted."""


@dataclass(eq=False)
class Figure:
    """A figure, with the files that it is built from and into."""

    chapter: Chapter
    name: str
    number: str
    caption: str
    sheet: Sheet
    """Its panels. That of a plot has none, and gives only the width, the style and the like."""
    claims: Sequence[Claim]
    substitute: bool
    measured: dict[Measure, str]
    """The file that holds each measure's value."""
    experiment: str = ""
    plot: Plot | None = None
    source: str = ""
    """The file and the line that declare it."""
    title: str = ""
    places: Mapping[str, list[Place]] = field(default_factory=dict)
    """The lines that declare each picture and each step of the project, by its first file."""

    @cached_property
    def key(self) -> str:
        """What messages call it."""
        return f"{self.chapter.name}/{self.name}"

    @property
    def label(self) -> str:
        """Its number as readers see it, which starts with that of its chapter."""
        chapter = self.chapter.number
        return self.number if chapter is None else re.sub(r"^\d+\.", f"{chapter}.", self.number)

    @property
    def picture(self) -> str:
        """Its PNG file."""
        return f"figs/{self.key}.png"

    @property
    def frames(self) -> list[str]:
        """The files of its movie."""
        return [frame_name(self.picture, number) for number in range(len(self.sheet.movie))]

    @property
    def files(self) -> list[str]:
        """All that is drawn for it."""
        return [self.picture, f"figs/{self.key}.pdf", *self.frames, self.record_file]

    @property
    def record_file(self) -> str:
        """Where its hashes are written."""
        return f"build/{self.key}.record.json"

    @cached_property
    def arrays(self) -> list[str]:
        """The array files that it shows."""
        panels = (*self.sheet.panels, *self.sheet.movie)
        sources = (source for panel in panels for source in sources_of(panel))
        return list(dict.fromkeys(split_source(source)[0] for source in sources))

    def record(self) -> dict[str, Any]:
        """Its hashes, as last built."""
        with open(self.record_file, encoding="utf-8") as file:
            return dict(json.load(file))

    def description(self) -> str:
        """What the program that draws it reads."""
        if not self.plot:
            return self.sheet.to_json()
        settings = {
            key: getattr(self.sheet, key) for key in ("style", "width", "letters", "banner")
        }
        parts = {key: getattr(self.plot, key) for key in ("command", "folder", "outputs")}
        return json.dumps(parts | settings, indent=1, ensure_ascii=False)


def drawing_step(figures: Sequence[Figure]) -> Step:
    """The step that draws a sheet, or all the figures of one plot. Its last target describes it."""
    first = figures[0]
    files = [file for figure in figures for file in figure.files]
    style = [first.sheet.style] if first.sheet.style else []
    if first.plot:
        description = f"build/{first.key}.plot.json"
        stage = ["helicoid", "plot", description]
        return Step([*files, description], first.plot.sources + style, [stage], foreign=True)
    panels = (*first.sheet.panels, *first.sheet.movie)
    scripts = [p.script.partition(".py:")[0] for p in panels if isinstance(p, Drawing)]
    scripts = [name.removesuffix(".py") + ".py" for name in dict.fromkeys(scripts)]
    description = f"build/{first.key}.figure.json"
    stage = ["helicoid", "figure", description, "--record", first.record_file, "-o", first.picture]
    sources = first.arrays + scripts + style
    return Step([*files, description], sources, [stage], foreign=bool(scripts))


def inches(width: str | None) -> float | None:
    """A width such as "89mm"."""
    if width is None:
        return None
    found = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(mm|cm|in|pt)\s*", str(width))
    size = float(found[1]) / PER_INCH[found[2]] if found else 0.0
    if not 0.5 <= size <= 40:
        raise FactoryError(
            f'width={width!r} must be like "89mm", in mm, cm, in or pt, and from 13 to 1000 mm'
        )
    return size
