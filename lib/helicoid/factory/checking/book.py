"""`figs/book.pdf`: the gallery as a book, typeset from the report like any manuscript."""

import json
from collections.abc import Sequence
from pathlib import Path

from helicoid.factory.figures import Figure
from helicoid.factory.selection import BOOK
from helicoid.factory.steps import Step

SOURCE = "build/book.typ"


def book_step(figures: Sequence[Figure]) -> Step:
    """The step that typesets it. Typst reads the report as data, so its text stays text."""
    template = Path(__file__).with_name("templates").joinpath("book.typ").read_text("utf-8")
    # Naming the pictures lets them be gathered at once, and not as Typst asks for each.
    named = "".join(f"// {json.dumps(f'/figs/{figure.key}.pdf')}\n" for figure in figures)
    stage = ["helicoid", "typeset", SOURCE, "-o", BOOK]
    return Step([BOOK, SOURCE], stages=[stage], texts={SOURCE: template + named})
