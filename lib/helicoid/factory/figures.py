"""Chapters and figures as an SConscript declares them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from helicoid.factory.claims import Claim, Measure
from helicoid.factory.steps import Step
from helicoid.plot.panels import Drawing, Sheet, frame_name, sources_of, split_source

EXPERIMENTS = {
    "authors": "The authors' own experiment",
    "settings": "The authors' settings, on other data",
    "reading": "Our reading of the text",
}


@dataclass
class Chapter:
    """The figures of one folder."""

    name: str
    folder: str
    title: str
    text: str = ""


@dataclass(eq=False)
class Figure:
    """A figure, with the files that it is built from and into."""

    chapter: Chapter
    name: str
    number: str
    caption: str
    sheet: Sheet
    claims: Sequence[Claim]
    substitute: bool
    measured: dict[Measure, str]
    """The file that holds each measure's value."""
    experiment: str = ""

    @property
    def key(self) -> str:
        """What messages call it."""
        return f"{self.chapter.name}/{self.name}"

    @property
    def picture(self) -> str:
        """Its PNG file."""
        return f"figs/{self.key}.png"

    @property
    def frames(self) -> list[str]:
        """The files of its movie."""
        return [frame_name(self.picture, number) for number in range(len(self.sheet.movie))]

    @property
    def description_file(self) -> str:
        """Where its `Sheet` is written for `helicoid figure` to read."""
        return f"build/{self.key}.figure.json"

    @property
    def record_file(self) -> str:
        """Where `helicoid figure` writes its hashes."""
        return f"build/{self.key}.record.json"

    @property
    def arrays(self) -> list[str]:
        """The array files that it shows."""
        sources = (
            s for panel in (*self.sheet.panels, *self.sheet.movie) for s in sources_of(panel)
        )
        return list(dict.fromkeys(split_source(source)[0] for source in sources))

    def record(self) -> dict[str, Any]:
        """Its hashes, as last built."""
        return dict(json.loads(Path(self.record_file).read_text(encoding="utf-8")))

    def step(self) -> Step:
        """The step that draws it."""
        panels = (*self.sheet.panels, *self.sheet.movie)
        scripts = [p.script.partition(".py:")[0] for p in panels if isinstance(p, Drawing)]
        scripts = [name.removesuffix(".py") + ".py" for name in dict.fromkeys(scripts)]
        pictures = [self.picture, f"figs/{self.key}.pdf", *self.frames]
        options = ["--record", self.record_file, "-o", self.picture]
        return Step(
            [*pictures, self.record_file, self.description_file],
            self.arrays + scripts,
            [["helicoid", "figure", self.description_file, *options]],
        )
