"""Tables written as CSV."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence

from helicoid.arrays import Array
from helicoid.atomic import replacing
from helicoid.io.tables.style import is_number

CHUNK = 20_000  # rows that are turned into text at once


def write_table(
    path: str | os.PathLike[str], names: Sequence[str], blocks: Iterable[Sequence[Array]]
) -> None:
    """Write a header and then blocks of columns as CSV, with no loss of digits."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(table_text(names, blocks))


def table_text(names: Sequence[str], blocks: Iterable[Sequence[Array]]) -> Iterator[str]:
    """The text of `write_table`, a piece at a time."""
    yield ",".join(map(text_cell, names)) + "\n"
    for columns in blocks:
        for start in range(0, len(columns[0]), CHUNK):
            cells = [column[start : start + CHUNK].astype(str).tolist() for column in columns]
            yield "".join(",".join(row) + "\n" for row in zip(*cells, strict=True))


def text_cell(text: str) -> str:
    """Text as a cell: quoted if need be, and never the start of a spreadsheet's formula."""
    if re.match(r"\s*[-=+@].|[\t\r]", text, re.DOTALL) and not is_number(text.strip()):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', text) else text
