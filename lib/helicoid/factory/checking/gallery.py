"""`figs/index.html`: one page, drawn from the report, that opens from disk."""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from helicoid.atomic import write_whole
from helicoid.factory.checking.excerpts import Listing
from helicoid.factory.checking.report import Entry

GALLERY = Path("figs/index.html")


@cache
def page_template() -> Any:
    """The page's template. Everything from the report is escaped, so it stays text."""
    import jinja2  # slow to import, and not needed when nothing has changed

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=jinja2.select_autoescape(["html"]),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("gallery.html")


def write_gallery(title: str, entries: Sequence[Entry], numbers: Sequence[Entry]) -> None:
    """Write the page."""
    chapters = [list(group) for _, group in groupby(entries, lambda entry: entry["chapter"])]
    page = page_template().render(
        title=title, chapters=chapters, figures=entries, numbers=numbers, listing=cache(Listing)
    )
    write_whole(GALLERY, page)
