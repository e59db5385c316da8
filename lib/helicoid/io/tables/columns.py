"""Which column of a table is x, y or the value, by its name or its place."""

import re
import unicodedata
from collections.abc import Callable, Sequence

X_NAMES = ("x", "easting", "east", "longitude", "lon", "long", "lng")
Y_NAMES = ("y", "northing", "north", "latitude", "lat")
LABEL_NAMES = ("", "id", "fid", "index", "no", "nr", "number", "row", "station", "unnamed", "date")
Chooser = Callable[[Sequence[str], Sequence[int]], Sequence[int]]


def name_and_unit(header: str) -> tuple[str, str]:
    """Split a header such as "Depth (m)"."""
    found = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]", header)
    return (found[1], found[2]) if found else (header, "")


def name_key(name: str) -> str:
    """A name without its letter case and punctuation."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))


def axis_columns(names: Sequence[str], usual: Sequence[str]) -> list[int]:
    """The columns named as an axis, or failing that with such a word in their name."""
    keys = [name_key(name_and_unit(name)[0]) for name in names]
    exact = [i for i, key in enumerate(keys) if key in usual]
    pattern = rf"(^|_|utm)({'|'.join(usual)})($|_|coord)"
    return exact or [i for i, key in enumerate(keys) if re.search(pattern, key)]


def names_degrees(names: Sequence[str]) -> bool:
    """Whether the first two names are those of longitude and latitude."""
    return bool(axis_columns(names[:1], X_NAMES[3:]) and axis_columns(names[1:2], Y_NAMES[3:]))


def point_columns(count: int) -> Chooser:
    """Finds x and y, and for a count of 3 the value, by their names or else by their order."""

    def choose(names: Sequence[str], numeric: Sequence[int]) -> Sequence[int]:
        xs, ys = (axis_columns(names, usual) for usual in (X_NAMES, Y_NAMES))
        keys = [re.sub(r"_\d+$", "", name_key(name_and_unit(name)[0])) for name in names]
        rest = [i for i in numeric if not any(names) or keys[i] not in LABEL_NAMES]
        rest = rest if len(rest) >= count else list(numeric)
        if len(xs) == len(ys) == 1 and xs != ys:
            rest = [
                i
                for i in rest
                if i not in xs + ys and (keys[i] not in LABEL_NAMES or len(names) == 3)
            ]
            for usual in ("value", "z"):
                rest = [i for i in rest if keys[i] == usual] or rest
            if count == 2 or len(rest) == 1:
                return (xs + ys + rest)[:count]
        elif count <= len(rest) <= 3 and xs in ([], rest[:1]) and ys in ([], rest[1:2]):
            return rest[:count]
        wanted = "X Y VALUE" if count == 3 else "X Y"
        if len(numeric) < count:
            raise ValueError(f"has {len(numeric)} columns of numbers, too few for {wanted}")
        if not any(names):
            raise ValueError(
                f"has {len(numeric)} columns of numbers and no header; give --columns {wanted}, "
                "counting from 0. If commas are decimal marks too, save it with another separator"
            )
        raise ValueError(f"has the columns {', '.join(names)}; choose with --columns {wanted}")

    return choose
