"""How a text table is written: its encoding, its separator, and its way of spelling numbers."""

import codecs
import csv
import math
import re
from collections import Counter
from collections.abc import Callable, Sequence

MARKS = {  # UTF-32 comes first, since its little-endian mark starts as that of UTF-16 does
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
SEPARATORS = ("\t", ";", "|", ",", " ")  # a space stands for any run of blanks
MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "n.a.",
    "nan",
    "-nan",
    "null",
    "none",
    "\\n",
    "-",
    "--",
    "?",
    ".",
    "*",
}
SHEET_ERRORS = ("#N/A", "#DIV/0", "#VALUE", "#NUM!", "#REF!", "#NAME?", "#NULL!")
_INVISIBLE = "\ufeff\u200b\u200e\u200f\x1a\x00"
_PLAIN = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019", "--   '", _INVISIBLE)
_PLAIN |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # full-width forms of ASCII
_EXPONENT = r"(?:[eEdD][+-]?\d+)?"
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d++[{mark}]?\d*+|[{mark}]\d+){_EXPONENT}"
        rf"|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+(?:[{mark}]\d*)?)"
    )
    for mark, other in (".,", ",.")
}
_ACCOUNTING = re.compile(r"\(([\d.,]+)\)|([\d.,]+)-")  # two spellings of a negative number
_WORDS = re.compile(r'"([^"]*)"|([^ \t]+)')


def find_encoding(start: bytes) -> str:
    """The encoding of a file that starts so. Digits are the same in every legacy code page."""
    for mark, name in MARKS.items():
        if start.startswith(mark):
            return name
    for name, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if 2 * zeros.count(0) > len(zeros):
            return name
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def split(line: str, separator: str) -> list[str]:
    """A line's cells, without quotes and padding, and with numbers in plain characters."""
    return [_bare(cell) for cell in split_as_written(line, separator)]


def split_as_written(line: str, separator: str) -> list[str]:
    """A line's cells, with only their quotes taken off."""
    if separator == " ":
        return [quoted or bare for quoted, bare in _WORDS.findall(line.rstrip())]
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]


def _bare(cell: str) -> str:
    text = cell.strip()
    if not (text.isascii() and text.isprintable()):
        text = text.translate(_PLAIN).strip()
    if text.endswith((")", "-")) and (negative := _ACCOUNTING.fullmatch(text)):
        return f"-{negative[1] or negative[2]}"
    if text.startswith('="'):  # how spreadsheets are told to keep a cell as text
        return text[1:].strip('"')
    return text.strip("'").strip()


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return any(pattern.fullmatch(cell) for pattern in _NUMBERS.values())


def to_number(cell: str, decimal: str | None) -> float:
    """NaN for a missing value. With no decimal mark known, a comma is refused."""
    if cell.lower() in MISSING or cell.startswith(SHEET_ERRORS):
        return math.nan
    if not _NUMBERS[decimal or "."].fullmatch(cell) or (decimal is None and "," in cell):
        shown = cell if len(cell) <= 80 else f"{cell[:77]}..."
        if is_number(cell):
            raise ValueError(
                f'"{shown}" does not have the decimal mark of the other rows; mend it, or give '
                "--decimal , or --decimal ."
            )
        raise ValueError(f'"{shown}" is not a number; mend it, or leave the cell empty')
    grouping = " '." if decimal == "," else " ',"
    number = float(cell.translate(str.maketrans(f"{decimal or '.'}dD", ".ee", grouping)))
    if math.isinf(number):
        raise ValueError(f'"{cell}" is too large')
    return number


def find_separator(lines: Sequence[str], is_number: Callable[[str], bool] = is_number) -> str:
    """The separator that gives most lines two or more numbers, and leaves the least else."""

    def merit(separator: str) -> tuple[int, int, int]:
        rows = [split(line, separator) for line in lines]
        counts = [sum(map(is_number, row)) for row in rows]
        # A cell such as "5 13" is the wreck of numbers that were cut at the wrong places.
        wrecks = sum(
            not is_number(cell)
            and re.fullmatch(r"(?=.*\d)(?=.*[\s;|,])[-+.\deE\s;|,]+", cell) is not None
            for row in rows
            for cell in row
        )
        widths = Counter(len(row) for row, n in zip(rows, counts, strict=True) if n > 1)
        filled = sum(widths.values())
        if not filled:  # one column of numbers, perhaps beside text
            return 0, 0, sum(counts)
        grade = 0 if filled <= len(rows) // 2 else 2 if wrecks < filled / 2 else 1
        return grade, round(4 * filled / len(rows)), 0

    return max(SEPARATORS, key=merit)


def find_decimal(columns: Sequence[Sequence[tuple[int, str]]], separator: str) -> str | None:
    """The decimal mark of columns of (line number, cell); None if nothing proves one.

    A cell such as 1,234 proves nothing. With no better one, a point is a decimal mark, and so is a
    comma between semicolons, unless the column also has whole numbers, which suggests thousands.
    """
    votes: Counter[str] = Counter()
    doubtful = []
    for column in columns:
        has_whole = any(re.fullmatch(r"[+-]?[1-9]\d{0,2}", cell) for _, cell in column)
        for line, cell in column:
            fits = [mark for mark, pattern in _NUMBERS.items() if pattern.fullmatch(cell)]
            if len(fits) == 1:
                votes[fits[0]] += 1
            elif fits and ("," in cell or "." in cell):
                doubtful.append((line, cell, has_whole))
    if votes:
        return votes.most_common(1)[0][0]
    marks = {"," if "," in cell else "." for _, cell, _ in doubtful}
    for line, cell, has_whole in doubtful:
        if len(marks) > 1 or (has_whole if separator == ";" else "," in cell):
            raise ValueError(
                f'line {line}: "{cell}" could have decimals or thousands; give --decimal , or '
                "--decimal ."
            )
    return "," if "," in marks else None
