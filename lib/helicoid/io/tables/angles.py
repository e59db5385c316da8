"""Positions as people write them: with hemisphere letters, and in degrees, minutes and seconds."""

import math
import re
from collections.abc import Sequence

from helicoid.io.tables import style
from helicoid.io.tables.columns import (
    LATITUDES,
    LONGITUDES,
    X_NAMES,
    Y_NAMES,
    axis_columns,
    name_words,
)

_PART = r"\d{1,2}(?:[.,]\d+)?"
_ANGLE = re.compile(
    r"(?P<before>[NSEW])? ?(?P<sign>[-+])?(?P<degrees>\d{1,9}(?:[.,]\d+)?)"
    rf"(?:(?: ?[°º˚d:] ?|[ -])(?P<minutes>{_PART})"
    rf"(?:(?: ?['′m:] ?|[ -])(?P<seconds>{_PART}) ?(?:[\"″”]|''|′′)?| ?['′])?| ?[°º˚])?"
    r" ?(?:(?<=\d)s(?= ?[NSEW]))? ?(?P<after>[NSEWnsew])?"
)
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}($|[ T])")
HEMISPHERES = {"n": "N", "s": "S", "e": "E", "w": "W"}
HEMISPHERES |= {"north": "N", "south": "S", "east": "E", "west": "W"}
AXES = {"EW": ("easting", "longitude"), "NS": ("northing", "latitude")}
SMALLER = (("min", "minute", "minutes", "m"), ("sec", "second", "seconds", "s"))


def _letter(found: re.Match[str]) -> str:
    after = found["after"] or ""
    is_unit = after == "s" and "m" in found[0]  # as in 45d30m15s
    return found["before"] or ("" if is_unit else after.upper())


def is_position(cell: str) -> bool:
    """Whether a cell is a number, or beyond doubt an angle: 12:30 may be a time, and S1 a name."""
    if style.is_number(cell):
        return True
    found = _ANGLE.fullmatch(cell)
    if not found:
        return False
    has_more = bool(found["minutes"]) or not found["degrees"].isdecimal()
    return bool(re.search("[°º˚]", cell) or (_letter(found) and has_more))


def is_angle(cell: str) -> bool:
    """Whether a cell can be read as an angle."""
    return _ANGLE.fullmatch(cell) is not None


def may_be_position(cell: str) -> bool:
    """Whether a cell is a position, in a table where angles are expected."""
    return is_position(cell) or bool((found := _ANGLE.fullmatch(cell)) and found["minutes"])


def separator_of_angles(lines: Sequence[str]) -> str | None:
    """The separator of a table whose header names longitude and latitude over cells like 45 30 15.

    Only the header tells those from times, or from three numbers.
    """
    for separator in style.SEPARATORS:
        last = style.split(lines[-1], separator)
        if sum(bool(m and m["minutes"]) for m in map(_ANGLE.fullmatch, last)) < 2:
            continue
        for line in lines[:20]:
            names = style.split(line, separator)
            columns = axis_columns(names, LONGITUDES)[:1] + axis_columns(names, LATITUDES)[:1]
            if len(names) == len(last) and len(set(columns)) == 2:
                found = [_ANGLE.fullmatch(last[column]) for column in columns]
                if all(each and each["minutes"] for each in found):
                    return separator
    return None


class Angles:
    """Which columns of a table belong to one position, learnt from its first rows."""

    def __init__(
        self, rows: Sequence[Sequence[str]], names: Sequence[str], numeric: Sequence[int]
    ) -> None:
        self._named = {
            column: "EW" if axis_columns([name], X_NAMES) else "NS"
            for column, name in enumerate(names if rows else ())
            if axis_columns([name], X_NAMES + Y_NAMES)
        }
        self.names = list(names)
        """The names, with "longitude" or "latitude" where only the letters tell."""
        self._smaller: dict[int, list[int]] = {}
        self._letters: dict[int, int] = {}
        rows = [row for row in rows if len(row) >= len(names)]
        cells = [[row[i] for row in rows] for i in range(len(names) if rows else 0)]
        angles = [i for i in self._named if cells and any(map(_ANGLE.fullmatch, cells[i][:9]))]
        numeric = sorted({*numeric, *angles})
        sides = {i: side for i, each in enumerate(cells) if (side := _side_of_column(each))}
        # Letters follow their numbers, unless the first of them comes before its own.
        first = min(sides, default=0)
        leading = first - 1 not in numeric or self._named.get(first + 1) == sides.get(first)
        for column in numeric if rows else ():
            if any(column in each for each in self._smaller.values()):
                continue
            self._smaller[column] = _smaller_columns(names, column)
            beside = column - 1 if leading else column + len(self._smaller[column]) + 1
            side, named = _side_of_cells(cells[column]), self._named.get(column)
            paired = not named and set(sides.values()) == {"NS", "EW"}
            if beside in sides and (paired or named == sides[beside]):
                side, self._letters[column] = sides[beside], beside
            if side and not self._named:
                degrees = _are_degrees(cells[column])
                self.names[column] = AXES[side][degrees]
        taken = {each for smaller in self._smaller.values() for each in smaller}
        self.numeric = [column for column in numeric if column not in taken]
        """The numeric columns, without those of minutes and seconds."""

    def has_parts(self, column: int) -> bool:
        """Whether other columns add to this one."""
        return column in self._letters or bool(self._smaller.get(column))

    def _is_date(self, found: re.Match[str], column: int) -> bool:
        """Only a mark, a hemisphere or the column's name tells 20-01-15 or 12:30 from one."""
        if len(found["degrees"]) > 3:
            return True
        marked = _letter(found) or column in self._letters or re.search("[°º˚d'′ ]", found[0])
        words = set(name_words(self.names[column])) if column < len(self.names) else set()
        timed = words & {"date", "time", "day", "hour", "utc", "datum", "zeit", "fecha", "hora"}
        return not (marked or column in self._named) and bool(timed or "-" in found[0][1:])

    def value(self, cells: Sequence[str], column: int, decimal: str | None) -> float:
        """The position in a column of a row, negative to the south and west."""
        cell = cells[column]
        found = None if style.is_number(cell) else _ANGLE.fullmatch(cell)
        if not found and _DATE.match(cell):
            raise ValueError(f'"{cell}" is a date, and not a position; give it as a number of days')
        if not (found or self.has_parts(column)):
            return style.to_number(cell, decimal)
        if found and found["minutes"] and self._is_date(found, column):
            raise ValueError(
                f'"{cell}" looks like a date or a time, and not a position; give it as a number, '
                "such as of days, or name the column longitude or latitude"
            )
        if found:
            texts = [each for each in found.group("degrees", "minutes", "seconds") if each]
            parts, letter = [float(each.replace(",", ".")) for each in texts], _letter(found)
        else:
            parts, letter = [abs(style.to_number(cell, decimal))], ""
        parts += [style.to_number(cells[i], decimal) for i in self._smaller.get(column, ())]
        if column in self._letters and not letter:
            beside = cells[self._letters[column]]
            letter = HEMISPHERES.get(beside.lower(), "")
            if not letter and beside.lower() not in style.MISSING:
                raise ValueError(f'"{beside}" is not a hemisphere; write N, S, E or W')
            if not letter and not cell.startswith("-"):
                return math.nan
        if any(part > 60 or part < 0 for part in parts[1:]) or any(p % 1 > 0 for p in parts[:-1]):
            raise ValueError(f'"{cell}" is not in whole degrees, with minutes and seconds up to 60')
        if letter not in self._named.get(column, letter):
            raise ValueError(f'"{cell}" has the hemisphere {letter}, unlike its column\'s name')
        negative = found["sign"] == "-" if found else cell.startswith("-")
        if negative and letter in ("N", "E"):
            raise ValueError(f'"{cell}" has both a minus sign and the hemisphere {letter}')
        size = sum(part / scale for part, scale in zip(parts, (1, 60, 3600), strict=False))
        return -size if negative or letter in ("S", "W") else size


def _side(letters: set[str]) -> str:
    return next((side for side in ("NS", "EW") if letters and letters <= set(side)), "")


def _side_of_column(cells: Sequence[str]) -> str:
    """Whether a column holds only the letters "NS", or "EW"."""
    letters = [HEMISPHERES[cell.lower()] for cell in cells if cell.lower() in HEMISPHERES]
    filled = sum(cell.lower() not in style.MISSING for cell in cells)
    return _side(set(letters)) if 2 * len(letters) > filled else ""


def _side_of_cells(cells: Sequence[str]) -> str:
    """The same for letters inside the cells."""
    angles = (_ANGLE.fullmatch(cell) for cell in cells[:100])
    return _side({_letter(found) for found in angles if found} - {""})


def _are_degrees(cells: Sequence[str]) -> bool:
    angles = (_ANGLE.fullmatch(cell) for cell in cells[:100])
    return all(float(found["degrees"].replace(",", ".")) <= 360 for found in angles if found)


def _smaller_columns(names: Sequence[str], column: int) -> list[int]:
    """The columns of minutes and seconds that follow one of degrees, as in lat_deg, lat_min."""
    words, found = name_words(names[column]), []
    if not set(words) & {*LONGITUDES, *LATITUDES}:
        return []
    for number, (name, units) in enumerate(zip(names[column + 1 :], SMALLER, strict=False), 1):
        *start, last = name_words(name)
        if last not in units or not set(start) <= set(words):
            break
        found.append(column + number)
    return found
