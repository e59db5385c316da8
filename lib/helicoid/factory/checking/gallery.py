"""`figs/index.html`: one page, drawn from the report, that opens from disk."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from helicoid.atomic import write_whole
from helicoid.factory.checking.report import Entry

GALLERY = Path("figs/index.html")


def write_gallery(title: str, entries: Sequence[Entry], numbers: Sequence[Entry]) -> None:
    """Write the page. Everything from the report is escaped, so it stays text."""
    import jinja2  # slow to import, and not needed when nothing has changed

    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=jinja2.select_autoescape(["html"]),
        trim_blocks=True,
        lstrip_blocks=True,
    )
    chapters = [list(group) for _, group in groupby(entries, lambda entry: entry["chapter"])]
    page = templates.get_template("gallery.html")
    write_whole(
        GALLERY, page.render(title=title, chapters=chapters, figures=entries, numbers=numbers)
    )
