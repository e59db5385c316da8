"""Tables of numbers, read as people save them, and a chunk at a time."""

import codecs
import gzip
import os
import re
import warnings
import zlib
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from helicoid.arrays import Array
from helicoid.io.tables import style as style
from helicoid.io.tables.angles import (
    Angles,
    is_angle,
    is_position,
    may_be_position,
    separator_of_angles,
)
from helicoid.io.tables.columns import Chooser, name_and_unit, name_key, position_columns
from helicoid.io.tables.lines import COMMENT, chunks_of, head_of, lines_of, records_of, with_points

TOTAL = re.compile(r"((grand |sub)?totals?|sum|mean|average):?\s*($|[,;|\t])", re.IGNORECASE)
NO_ROW = re.compile(rf"{COMMENT.pattern}|\s*{TOTAL.pattern}", re.IGNORECASE)
MOST_COLUMNS = 20_000  # of points; more than a spreadsheet holds
NUMERAL = re.compile(r"[-+.]*\d")
CENSORED = re.compile(
    r"[<>≤≥]=? ?\S+|b\.?d\.?l\.?|n\.?d\.?", re.IGNORECASE
)  # as laboratories write
Column = str | int


@dataclass(frozen=True)
class Table:
    """Rows of numbers, with NaN for an empty cell. A column with no header has the name ""."""

    values: Array
    names: tuple[str, ...]
    notes: int = 0
    """How many lines of text among the rows were passed over."""
    blanks: Mapping[float, int] = field(default_factory=dict)
    """How many times each no-data value was taken for an empty cell."""
    text: list[list[str]] | None = None
    """If asked for: the header, and then all the cells of each row."""
    crs: str = ""
    """The coordinate system of the positions, if the file tells it."""


def read_table(
    path: str | os.PathLike[str],
    columns: Sequence[Column] | Chooser | None = None,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    positions: bool = False,
    keep_text: bool = False,
    lines: Sequence[str] | None = None,
) -> Table:
    """Read columns given by name or by number from 0; by default, all that hold numbers.

    `columns` may instead be a function of the names and of the numbers of the numeric columns.
    Whatever is not given is found from the file, and what is ambiguous raises ValueError. With
    `positions`, the first two columns are x and y, which may have hemispheres, minutes and seconds.
    `lines` may give the text, in place of the file.
    """
    separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(separator or "", separator)
    if (separator is not None and len(separator) != 1) or decimal not in (None, ".", ","):
        raise ValueError("a separator is one character, tab or space, and a decimal mark is . or ,")
    try:
        codecs.lookup(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"there is no encoding {encoding}; try utf-8 or cp1252") from None
    try:
        with open(path, "rb") as raw, closing(lines_of(raw, encoding)) as stored:
            file = stored if lines is None else iter(lines)
            head, crs = head_of(file), ""
            if positions and (spread := with_points(head, file)):
                file, crs = spread
                head = head_of(file)
            reader = _Reader(head, columns, separator, decimal, positions, keep_text)
            chunks = chunks_of(chain(head[reader.first :], file))
            parts, line = [], reader.first + 1
            for chunk in chunks:
                parts.append(reader.parse(chunk, line))
                line += len(chunk)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise ValueError(f"{path} is cut short, or is not gzip") from None
    except ValueError as error:
        raise ValueError(f"{path}{',' * str(error).startswith('line')} {error}") from None
    return Table(np.concatenate(parts), reader.chosen_names, reader.notes, {}, reader.text, crs)


class _Reader:
    """The layout of a table, learnt from its first lines."""

    def __init__(
        self,
        head: list[str],
        columns: Sequence[Column] | Chooser | None,
        separator: str | None,
        decimal: str | None,
        positions: bool,
        keep_text: bool,
    ) -> None:
        self._is_number = is_position if positions else style.is_number
        records = list(records_of(head, 0))
        if any(re.match(r'\s*(\[\s*[\[{]|\{\s*("|$))', line) for _, line in records[:1]):
            raise ValueError("line 1: this is JSON, and not a table; save it as CSV")
        with_digits = [line for _, line in records if re.search(r"\d", line)]
        if not with_digits:
            raise ValueError("holds no rows of numbers")
        if positions and (found := separator_of_angles([line for _, line in records])):
            separator, self._is_number = separator or found, may_be_position
        is_number = self._is_number
        self.separator = separator or style.find_separator(with_digits[-100:], is_number)
        rows = [(index, style.split(line, self.separator)) for index, line in records]
        if positions and (widest := max(len(cells) for _, cells in rows)) > MOST_COLUMNS:
            raise ValueError(
                f"a row has {widest:,} cells; points can have {MOST_COLUMNS:,} at most"
            )
        patterns = Counter(
            (len(cells), tuple(i for i, cell in enumerate(cells) if is_number(cell)))
            for _, cells in rows
        )
        patterns = Counter({shape: n for shape, n in patterns.items() if shape[1]})
        if not patterns:
            raise ValueError("holds no rows of numbers; check --separator and --encoding")
        self.width, usual = max(patterns, key=lambda shape: patterns[shape] * len(shape[1]))
        self.first = next(index for index, cells in rows if self._is_row(cells, usual))
        names = self._header(head[: self.first], usual)
        body = [(index, cells) for index, cells in rows if index >= self.first]
        counts = Counter(i for _, cells in body for i, c in enumerate(cells) if is_number(c))
        self.width = max(self.width, len(names))
        names += [""] * (self.width - len(names))
        self.text = [names] if keep_text else None
        numeric = sorted({*usual, *(i for i in range(self.width) if counts[i] > len(body) / 10)})
        if positions:  # a column that is mostly under a limit of detection may still be the value
            low = Counter(i for _, row in body for i, c in enumerate(row) if CENSORED.fullmatch(c))
            numeric = sorted({*numeric, *(i for i in low if low[i] + counts[i] > len(body) / 10)})
        self.angles = Angles([cells for _, cells in body] if positions else [], names, numeric)
        if callable(columns):
            names = self.angles.names
            self.chosen = list(columns(names, self.angles.numeric))
        else:
            self.chosen = [column_number(c, names) for c in columns] if columns else numeric
        self.positions = self.chosen[:2] if positions else []
        if len(set(self.chosen)) < len(self.chosen):
            raise ValueError("cannot give one column twice; check --columns")
        self.chosen_names, self.notes = tuple(names[i] for i in self.chosen), 0
        samples = [[(n + 1, row[i]) for n, row in body if i < len(row)] for i in self.chosen]
        self.decimal = decimal or style.find_decimal(samples, self.separator)

    def _is_row(self, cells: list[str], usual: Sequence[int]) -> bool:
        """Whether a line is a row, if perhaps a faulty one, and not a title or a header."""
        there = [cells[i] for i in usual if i < len(cells)]
        numbers = sum(map(self._is_number, there))
        words = sum(cell.lower() not in style.MISSING for cell in there) - numbers
        if words:
            faulty = self.separator != " " or self._is_number(there[0])
            return numbers > words and len(cells) == self.width and faulty
        return numbers > 1 or (numbers == 1 and len(cells) == self.width)

    def _header(self, lines: list[str], usual: Sequence[int]) -> list[str]:
        """The names of the columns. A comment may hold them, and a row of units may follow."""
        listed = [line.strip() for line in lines if line.strip()][-self.width - 1 :]
        if len(listed) > self.width > 1 and listed[0].split()[0].strip(",;") == str(self.width):
            return listed[1:]  # GSLIB counts the columns, and then names one on each line
        found = []
        for _, line in records_of(
            [COMMENT.sub("", each, 1) if COMMENT.match(each) else each for each in lines], 0
        ):
            spaced = self.separator == " "
            cells = style.split(
                re.sub(r"(?<!\s)\s++(?=[(\[])", "", line) if spaced else line, self.separator
            )
            while len(cells) > self.width and not cells[-1]:
                cells.pop()
            if len(cells) == self.width - 1 and usual[-1] == len(cells):
                cells.insert(0, "")  # R writes no name over its row names
            if sum(map(bool, cells)) >= min(2, self.width):
                found.append(cells)
        fitting = [cells for cells in found if usual[-1] < len(cells) <= self.width]
        for cells in reversed(fitting + [c for c in found[-1:] if self.separator != " "]):
            if all(position_columns(cells)):
                if len(cells) <= usual[-1]:
                    raise ValueError(
                        f"line {self.first + 1}: there are more cells than names in the header; "
                        "if commas are decimal marks too, save the table with another separator"
                    )
                return cells
        return fitting[-1] if fitting else []

    def parse(self, lines: list[str], first: int) -> Array:
        """The chosen columns of some lines, the first of which has this number."""
        if self.text is None and not any(map(self.angles.has_parts, self.positions)):
            with suppress(ValueError, IndexError), warnings.catch_warnings(action="ignore"):
                return self._parse_plain(lines)
        rows = []
        for number, line in records_of(lines, first):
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
        if self.positions and all(c in words and is_angle(c) for c in picked[:2]):
            return False  # N45.5 is no word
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
        if self.text is not None:
            self.text.append(self._as_written(line))
        if self.separator == " " and len(cells) < self.width:
            return [[np.nan] * len(picked)]  # there is no telling which is missing
        cells += [""] * (self.width - len(cells))
        places = [self.angles.value(cells, column, self.decimal) for column in self.positions]
        return [places + [style.to_number(cell, self.decimal) for cell in picked[len(places) :]]]

    def _as_written(self, line: str) -> list[str]:
        """All the cells of a row. Only decimal commas change, to points."""
        cells = [cell.strip() for cell in style.split_as_written(line, self.separator)]
        for i, cell in enumerate(cells):
            if self.decimal == "," and "," in cell:
                with suppress(ValueError):
                    cells[i] = repr(style.to_number(cell, ","))
        return (cells + [""] * self.width)[: self.width]


def column_number(column: Column, names: Sequence[str]) -> int:
    """The place of a column that is given by its name, loosely, or by its number."""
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
