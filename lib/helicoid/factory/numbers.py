"""Numbers and tables for a manuscript, as an SConscript declares them."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from helicoid.factory.figures import Chapter
from helicoid.factory.steps import FactoryError, Step
from helicoid.plot.panels import split_source

OUTPUTS = ["figs/numbers.tex", "figs/numbers.json", "build/numbers.record.json"]
DESCRIPTION = "build/numbers.description.json"


@dataclass(eq=False)
class Number:
    """One number, or a table. A cell is a text, a number, or {"file": where a measure is}."""

    chapter: Chapter
    name: str
    format: str | list[str]
    rows: list[list[Any]] = field(default_factory=list)
    array: str = ""
    """The array that gives a table's rows, if they are not listed."""
    header: list[str] = field(default_factory=list)
    table: bool = False
    mark: str = ""
    """What follows each value, where that rests on a stand-in."""

    def __post_init__(self) -> None:
        for form in [self.format] if isinstance(self.format, str) else self.format:
            try:
                form.format(1) if "{" in form else format(1, form)
            except (ValueError, IndexError, KeyError, AttributeError, TypeError):
                raise FactoryError(f'format={form!r} must be like ".2f" or "{{:.2f}} m"') from None
        formats = [] if isinstance(self.format, str) else self.format
        lengths = {len(row) for row in (*self.rows, self.header, formats) if row}
        if len(lengths) > 1 or not (self.array or (self.rows and all(self.rows))):
            raise FactoryError(f"the rows, header and formats of {self.name} must have one length")

    @property
    def key(self) -> str:
        """What messages call it."""
        return f"{self.chapter.name}/{self.name}"

    @property
    def sources(self) -> list[str]:
        """The files that hold its values."""
        measures = [cell["file"] for row in self.rows for cell in row if isinstance(cell, dict)]
        return [split_source(self.array)[0]] if self.array else measures


def numbers_step(numbers: Sequence[Number]) -> Step:
    """The step that writes them all."""
    sources = list(dict.fromkeys(source for number in numbers for source in number.sources))
    return Step([*OUTPUTS, DESCRIPTION], sources, [["helicoid", "numbers", DESCRIPTION]])


def describe_numbers(numbers: Sequence[Number]) -> str:
    """What that step reads."""
    items = [{key: value for key, value in vars(n).items() if key != "chapter"} for n in numbers]
    return json.dumps({"items": items, "outputs": OUTPUTS}, indent=1, ensure_ascii=False)


def read_numbers() -> dict[str, Any]:
    """The text and the values of each, as last built."""
    with open(OUTPUTS[2], encoding="utf-8") as file:
        return dict(json.load(file))
