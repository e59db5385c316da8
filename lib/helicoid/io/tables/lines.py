"""The lines of a text table: decoded, without comments, and a chunk at a time."""

import gzip
import re
from collections.abc import Generator, Iterator, Sequence
from io import BufferedReader, StringIO, TextIOWrapper
from itertools import chain, islice

from helicoid.io.tables import style
from helicoid.io.tables.columns import position_columns

HEAD, CHUNK = 1000, 20_000  # lines that show the style, and lines that are parsed at once
LONGEST = 500_000  # characters in a line
COMMENT = re.compile(r"[\s\ufeff]*(#(?!N/A|[A-Z/0]+[!?])|%|//|/(?=[\s=-]|$)|!|>)")
_NUMBER = r"[-+.\deE]+"
POINT = re.compile(
    rf"(?:SRID=(\d+);)?(?:MULTI)?POINT ?(Z?M?) ?(?:EMPTY|\(+ ?({_NUMBER}) +({_NUMBER})"
    rf"(?: +({_NUMBER}))?(?: +{_NUMBER})? ?\)+)",
    re.IGNORECASE,
)


def lines_of(raw: BufferedReader, encoding: str | None) -> Generator[str, None, None]:
    """The lines of a file, which may be gzipped."""
    stream = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
    start = stream.peek(4096)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("is a workbook or an archive; unpack it, or save the table as CSV")
    if start.startswith((b"\xfd7zXZ", b"BZh9", b"\x28\xb5\x2f\xfd")):
        raise ValueError("is compressed, and not by gzip; unpack it first")
    with TextIOWrapper(stream, encoding or style.find_encoding(start), errors="replace") as file:
        number = 0
        while block := file.read(LONGEST):
            lines = StringIO(block + file.readline(LONGEST + 1)).readlines()
            number += len(lines)
            if len(lines[-1]) > LONGEST:  # the others lie within the block
                raise ValueError(
                    f"line {number}: it has over {LONGEST:,} characters, so this is not a table "
                    "with a row on each line; save it as CSV"
                )
            yield from lines


def head_of(file: Iterator[str]) -> list[str]:
    """The first lines, with as many more as a long run of comments needs."""
    head: list[str] = []
    while more := list(islice(file, HEAD)):
        head += more
        if sum(not COMMENT.match(line) and bool(line.strip()) for line in more) > HEAD // 2:
            break
    return head


def with_points(head: list[str], rest: Iterator[str]) -> tuple[Iterator[str], str] | None:
    """If the lines have only POINT (x y): the same with x and y added, and their system."""
    first = next((n for n, line in enumerate(head) if "(" in line and POINT.search(line)), -1)
    for separator in ("\t", ",", "|", ";") if first >= 0 else ():
        found = [POINT.fullmatch(cell) for cell in style.split(head[first], separator)]
        rows = [style.split(line, separator) for line in head[:first]]
        if len(found) < 2 or not any(found) or any(all(position_columns(row)) for row in rows):
            continue
        column, point = next((n, each) for n, each in enumerate(found) if each)
        names = ["x", "y", "point_z"][: 3 if point[5] and point[2].upper() != "M" else 2]
        lines = _spread(chain(head, rest), separator, len(found), column, names)
        return lines, f"EPSG:{point[1]}" if point[1] else ""
    return None


def _spread(
    lines: Iterator[str], separator: str, width: int, column: int, names: list[str]
) -> Iterator[str]:
    header = True
    for chunk in chunks_of(lines):
        records = dict(records_of(chunk, 0))
        for line in (records.get(index, "").rstrip("\n") for index in range(len(chunk))):
            cells = style.split(line, separator)
            if len(cells) == width and (point := POINT.fullmatch(cells[column])):
                added, header = [each or "" for each in point.groups()[2:]], False
            elif len(cells) == width and cells[column].lower() in style.MISSING:
                added = [""] * 3
            elif len(cells) == width and "(" in cells[column] and not header:
                raise ValueError(f'has the shape "{cells[column][:30]}", which is no point')
            else:
                added = names * (len(cells) == width)
            yield separator.join([line, *added[: len(names)]]) + "\n"


def chunks_of(lines: Iterator[str]) -> Iterator[list[str]]:
    """The lines in lists that can be parsed each on its own."""
    while chunk := list(islice(lines, CHUNK)):
        if "".join(chunk).count('"') % 2:  # do not cut a quoted cell that runs over lines
            for line in islice(lines, HEAD):
                chunk.append(line)
                if line.count('"') % 2:
                    break
        yield chunk


def records_of(lines: Sequence[str], first: int) -> Iterator[tuple[int, str]]:
    """Numbered lines, without comments. A quoted cell may run on over a few lines."""
    index = 0
    while index < len(lines):
        line, used = lines[index], 1
        if not COMMENT.match(line) and line.strip():
            if line.count('"') % 2 and re.search(r'(^|[,;\t|])\s*"([^"]|"")*$', line):
                after = lines[index + 1 : index + 20]
                used += next((n + 1 for n, more in enumerate(after) if more.count('"') % 2), 0)
                line = " ".join(each.rstrip("\n") for each in lines[index : index + used])
            yield first + index, line if '"' in line else re.sub(r"\s#\s.*", "", line)
        index += used
