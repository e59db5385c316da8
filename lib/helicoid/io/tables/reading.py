"""Tables of numbers, read as people save them, and a chunk at a time."""

import codecs
import gzip
import os
import re
import warnings
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from io import BufferedReader, TextIOWrapper
from itertools import chain, islice

import numpy as np

from helicoid.arrays import Array
from helicoid.atomic import replacing
from helicoid.io.tables import style as style
from helicoid.io.tables.columns import (
    X_NAMES,
    Y_NAMES,
    Chooser,
    axis_columns,
    name_and_unit,
    name_key,
)

HEAD, CHUNK = 1000, 20_000  # lines that show the style, and lines that are parsed at once
COMMENT = re.compile(r"[\s\ufeff]*(#(?!N/A|[A-Z/0]+[!?])|%|//|!|>)")
TOTAL = re.compile(r"((grand |sub)?totals?|sum|mean|average):?\s*($|[,;|\t])", re.IGNORECASE)
NO_ROW = re.compile(rf"{COMMENT.pattern}|\s*{TOTAL.pattern}", re.IGNORECASE)
NUMERAL = re.compile(r"[-+.]*\d")
Column = str | int


@dataclass(frozen=True)
class Table:
    """Rows of numbers, with NaN for an empty cell. A column with no header has the name ""."""

    values: Array
    names: tuple[str, ...]
    notes: int = 0
    """How many lines of text among the rows were passed over."""


def read_table(
    path: str | os.PathLike[str],
    columns: Sequence[Column] | Chooser | None = None,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """Read columns given by name or by number from 0; by default, all that hold numbers.

    `columns` may instead be a function of the names and of the numbers of the numeric columns.
    Whatever is not given is found from the file, and what is ambiguous raises ValueError.
    """
    separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(separator or "", separator)
    if (separator is not None and len(separator) != 1) or decimal not in (None, ".", ","):
        raise ValueError("a separator is one character, tab or space, and a decimal mark is . or ,")
    try:
        codecs.lookup(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"there is no encoding {encoding}; try utf-8 or cp1252") from None
    try:
        with open(path, "rb") as raw, _as_text(raw, encoding) as file:
            head = _head(file)
            reader = _Reader(head, columns, separator, decimal)
            chunks = _chunks(chain(head[reader.first :], file))
            parts, line = [], reader.first + 1
            for chunk in chunks:
                parts.append(reader.parse(chunk, line))
                line += len(chunk)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise ValueError(f"{path} is cut short, or is not gzip") from None
    except ValueError as error:
        raise ValueError(f"{path}{',' * str(error).startswith('line')} {error}") from None
    return Table(np.concatenate(parts), reader.chosen_names, reader.notes)


def write_table(
    path: str | os.PathLike[str], names: Sequence[str], blocks: Iterable[Sequence[Array]]
) -> None:
    """Write a header and then blocks of columns as CSV, with no loss of digits."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(table_text(names, blocks))


def table_text(names: Sequence[str], blocks: Iterable[Sequence[Array]]) -> Iterator[str]:
    """The text of `write_table`, a piece at a time."""
    yield ",".join(names) + "\n"
    for columns in blocks:
        for start in range(0, len(columns[0]), CHUNK):
            cells = [column[start : start + CHUNK].astype(str).tolist() for column in columns]
            yield "".join(",".join(row) + "\n" for row in zip(*cells, strict=True))


def _as_text(raw: BufferedReader, encoding: str | None) -> TextIOWrapper:
    stream = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
    start = stream.peek(4096)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("is a workbook or an archive; save the table as CSV")
    return TextIOWrapper(stream, encoding or style.find_encoding(start), errors="replace")


def _head(file: TextIOWrapper) -> list[str]:
    """The first lines, with as many more as a long run of comments needs."""
    head: list[str] = []
    while more := list(islice(file, HEAD)):
        head += more
        if sum(not COMMENT.match(line) and bool(line.strip()) for line in more) > HEAD // 2:
            break
    return head


def _chunks(lines: Iterator[str]) -> Iterator[list[str]]:
    while chunk := list(islice(lines, CHUNK)):
        if "".join(chunk).count('"') % 2:  # do not cut a quoted cell that runs over lines
            for line in islice(lines, HEAD):
                chunk.append(line)
                if line.count('"') % 2:
                    break
        yield chunk


def _records(lines: Sequence[str], first: int) -> Iterator[tuple[int, str]]:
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


class _Reader:
    """The layout of a table, learnt from its first lines."""

    def __init__(
        self,
        head: list[str],
        columns: Sequence[Column] | Chooser | None,
        separator: str | None,
        decimal: str | None,
    ) -> None:
        records = list(_records(head, 0))
        with_digits = [line for _, line in records if re.search(r"\d", line)]
        if not with_digits:
            raise ValueError("holds no rows of numbers")
        self.separator = separator or style.find_separator(with_digits[-100:])
        rows = [(index, style.split(line, self.separator)) for index, line in records]
        patterns = Counter(
            (len(cells), tuple(i for i, cell in enumerate(cells) if style.is_number(cell)))
            for _, cells in rows
        )
        patterns = Counter({shape: n for shape, n in patterns.items() if shape[1]})
        if not patterns:
            raise ValueError("holds no rows of numbers; check --separator and --encoding")
        self.width, usual = max(patterns, key=lambda shape: patterns[shape] * len(shape[1]))
        self.first = next(index for index, cells in rows if self._is_row(cells, usual))
        names = self._header(head[: self.first], usual)
        body = [(index, cells) for index, cells in rows if index >= self.first]
        counts = Counter(i for _, cells in body for i, c in enumerate(cells) if style.is_number(c))
        self.width = max(self.width, len(names))
        names += [""] * (self.width - len(names))
        numeric = [i for i in range(self.width) if i in usual or counts[i] > len(body) / 10]
        if callable(columns):
            self.chosen = list(columns(names, numeric))
        else:
            self.chosen = [_column_number(c, names) for c in columns] if columns else numeric
        if len(set(self.chosen)) < len(self.chosen):
            raise ValueError("cannot give one column twice; check --columns")
        self.chosen_names, self.notes = tuple(names[i] for i in self.chosen), 0
        samples = [[(n + 1, row[i]) for n, row in body if i < len(row)] for i in self.chosen]
        self.decimal = decimal or style.find_decimal(samples, self.separator)

    def _is_row(self, cells: list[str], usual: Sequence[int]) -> bool:
        """Whether a line is a row, if perhaps a faulty one, and not a title or a header."""
        there = [cells[i] for i in usual if i < len(cells)]
        numbers = sum(map(style.is_number, there))
        words = sum(cell.lower() not in style.MISSING for cell in there) - numbers
        if words:
            faulty = self.separator != " " or style.is_number(there[0])
            return numbers > words and len(cells) == self.width and faulty
        return numbers > 1 or (numbers == 1 and len(cells) == self.width)

    def _header(self, lines: list[str], usual: Sequence[int]) -> list[str]:
        """The names of the columns. A comment may hold them, and a row of units may follow."""
        found = []
        for _, line in _records(
            [COMMENT.sub("", each, 1) if COMMENT.match(each) else each for each in lines], 0
        ):
            spaced = self.separator == " "
            cells = style.split(
                re.sub(r"\s+(?=[(\[])", "", line) if spaced else line, self.separator
            )
            while len(cells) > self.width and not cells[-1]:
                cells.pop()
            if len(cells) == self.width - 1 and usual[-1] == len(cells):
                cells.insert(0, "")  # R writes no name over its row names
            if sum(map(bool, cells)) >= min(2, self.width):
                found.append(cells)
        fitting = [cells for cells in found if usual[-1] < len(cells) <= self.width]
        for cells in reversed(fitting + [c for c in found[-1:] if self.separator != " "]):
            if axis_columns(cells, X_NAMES) and axis_columns(cells, Y_NAMES):
                if len(cells) <= usual[-1]:
                    raise ValueError(
                        f"line {self.first + 1}: there are more cells than names in the header; "
                        "if commas are decimal marks too, save the table with another separator"
                    )
                return cells
        return fitting[-1] if fitting else []

    def parse(self, lines: list[str], first: int) -> Array:
        """The chosen columns of some lines, the first of which has this number."""
        with suppress(ValueError, IndexError), warnings.catch_warnings(action="ignore"):
            return self._parse_plain(lines)
        rows = []
        for number, line in _records(lines, first):
            try:
                rows += self._parse_line(line)
            except ValueError as error:
                raise ValueError(f"line {number}: {error}") from None
        return np.array(rows, np.float64).reshape(-1, len(self.chosen))

    def _parse_plain(self, lines: list[str]) -> Array:
        """NumPy's parser, which is far quicker, for lines that have nothing unusual."""
        text = "".join(lines)
        if '"' in text or (self.decimal == "," and ("." in text or self.separator == ",")):
            raise ValueError
        if self.decimal == ",":
            lines = text.replace(",", ".").splitlines()
        if self.separator == " ":
            values = np.loadtxt(lines, comments=None, ndmin=2)
            regular, values = values.shape[1] == self.width, values[:, self.chosen]
        else:
            values = np.loadtxt(
                lines, delimiter=self.separator, usecols=self.chosen, comments=None, ndmin=2
            )
            regular = text.count(self.separator) == len(values) * (self.width - 1)
            regular &= 0 in self.chosen or not any(map(NO_ROW.match, lines))
        if not regular or np.isinf(values).any():
            raise ValueError
        return values

    def _is_note(self, cells: list[str], picked: list[str]) -> bool:
        """Whether a line is a remark, a total or a repeated header, and not a faulty row."""
        words = [c for c in cells if c.lower() not in style.MISSING and not NUMERAL.match(c)]
        if len(cells) != self.width:
            return bool(words) and not NUMERAL.match(cells[0]) and not NUMERAL.match(picked[0])
        is_text = any(cell in words for cell in picked) and not any(map(NUMERAL.match, picked[:2]))
        return is_text or TOTAL.match(cells[0]) is not None

    def _parse_line(self, line: str) -> list[list[float]]:
        cells = style.split(line, self.separator)
        picked = [cells[i] if i < len(cells) else "" for i in self.chosen]
        if not any(cells):
            return []
        if self._is_note(cells, picked):
            self.notes += 1
            return []
        short = self.separator == " " and len(self.chosen) < self.width > len(cells)
        if any(cells[self.width :]) or short:
            raise ValueError(
                f"there are {len(cells)} cells, where other rows have {self.width}; look for a "
                "decimal comma, a missing cell or text that needs quotes"
            )
        if (
            self.separator == " " and len(cells) < self.width
        ):  # there is no telling which is missing
            return [[np.nan] * len(picked)]
        return [[style.to_number(cell, self.decimal) for cell in picked]]


def _column_number(column: Column, names: Sequence[str]) -> int:
    if isinstance(column, str):
        for form in (str, name_key, lambda name: name_key(name_and_unit(name)[0])):
            matches = [i for i, name in enumerate(names) if name and form(name) == form(column)]
            if len(matches) > 1:
                raise ValueError(f"has {len(matches)} columns named {column}; give its number")
            if matches:
                return matches[0]
    if str(column).isdecimal() and int(column) < len(names):
        return int(column)
    listed = ", ".join(names) + ", or " if any(names) else ""
    hint = "" if listed.isascii() else "; if those look wrong, give --encoding"
    raise ValueError(f"has no column {column}; it has {listed}0 to {len(names) - 1}{hint}")
