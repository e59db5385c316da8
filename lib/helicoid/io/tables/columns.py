"""Which column of a table is x, y or the value, by its name or its place."""

import re
import unicodedata
from collections.abc import Callable, Sequence

LONGITUDES = ("longitude", "lon", "long", "lng", "longitud", "longitudine", "längengrad", "долгота")
LATITUDES = ("latitude", "lat", "latitud", "latitudine", "breitengrad", "широта")
X_NAMES = ("x", "easting", "east", *LONGITUDES)
Y_NAMES = ("y", "northing", "north", *LATITUDES)
# These have other meanings too, so they count only in pairs, and where the names above are absent.
PAIRS = [
    (("e",), ("n",)),
    (("eastings", "rechtswert", "rechts", "rw"), ("northings", "hochwert", "hoch", "hw")),
    (("ost", "öst", "øst", "est", "este", "leste", "oost"), ("nord", "norte", "norr", "noord")),
    (("经度", "経度", "länge", "laenge", "lambda", "λ"), ("纬度", "緯度", "breite", "phi", "φ")),
]
LABEL_NAMES = ("", "id", "fid", "index", "no", "nr", "number", "row", "station", "unnamed", "date")
SHAPE_NAMES = ("wkt", "wkb", "geom", "geometry", "the_geom", "coordinates", "coords", "latlon")
Chooser = Callable[[Sequence[str], Sequence[int]], Sequence[int]]


def name_and_unit(header: str) -> tuple[str, str]:
    """Split a header such as "Depth (m)"."""
    found = re.fullmatch(r"(.[^(\[]*+)[(\[](.*)[)\]]", header)
    return (found[1].rstrip(), found[2]) if found else (header, "")


def name_key(name: str) -> str:
    """A name without its letter case and punctuation."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))


def name_words(name: str) -> list[str]:
    """The words of a name such as decimalLatitude, UTMNorth or lat84, without its unit."""
    joints = r"(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]|\d)"
    return name_key(re.sub(joints, " ", name_and_unit(name)[0])).split("_")


def axis_columns(names: Sequence[str], usual: Sequence[str]) -> list[int]:
    """The columns named as an axis, or failing that with such a word in their name."""
    keys, word = [name_key(name_and_unit(name)[0]) for name in names], "|".join(usual)
    whole = rf"(^|_|utm)({word})($|_|coord)"
    joined = rf"(^|_|utm|gps|dec|dd|geo|decimal)({word})($|_|coord|dd|deg|dec|dms|utm|wgs|pos)"
    return (
        [i for i, key in enumerate(keys) if key in usual]
        or [i for i, key in enumerate(keys) if re.search(whole, key)]
        or [i for i, name in enumerate(names) if re.search(joined, "_".join(name_words(name)))]
    )


def position_columns(names: Sequence[str]) -> tuple[list[int], list[int]]:
    """The columns whose names could be those of x, and of y."""
    found = axis_columns(names, X_NAMES), axis_columns(names, Y_NAMES)
    if all(found):
        return found
    for east, north in PAIRS:
        xs, ys = found[0] or axis_columns(names, east), found[1] or axis_columns(names, north)
        if xs and ys and (not any(found) or east != ("e",)):
            return xs, ys
    return found


def names_degrees(names: Sequence[str]) -> bool:
    """Whether the first two names are those of longitude and latitude."""
    return any(
        axis_columns(names[:1], east) and axis_columns(names[1:2], north)
        for east, north in ((LONGITUDES, LATITUDES), PAIRS[-1])
    )


def _seem_swapped(first: str, second: str) -> bool:
    """Whether names that are not known still hint that north comes before east."""
    return bool(re.search("lat|nor", first.lower()) or re.search("lon|lng|east", second.lower()))


def point_columns(count: int) -> Chooser:
    """Finds x and y, and for a count of 3 the value, by their names or else by their order."""

    def choose(names: Sequence[str], numeric: Sequence[int]) -> Sequence[int]:
        xs, ys = position_columns([name if i in numeric else "" for i, name in enumerate(names)])
        if not (xs and ys):
            xs, ys = position_columns(names)
        keys = [re.sub(r"_\d+$", "", name_key(name_and_unit(name)[0])) for name in names]
        rest = [i for i in numeric if not any(names) or keys[i] not in LABEL_NAMES]
        rest = rest if len(rest) >= count else list(numeric)
        if len(xs) == len(ys) == 1 and xs != ys:
            bare = len(names) == 3 or (len(numeric) == 3 and sum(map(bool, names)) == 2)
            rest = [i for i in rest if i not in xs + ys and (bare or keys[i] not in LABEL_NAMES)]
            for usual in ("value", "z"):
                rest = [i for i in rest if keys[i] == usual] or rest
            if count == 2 or len(rest) == 1:
                return (xs + ys + rest)[:count]
        elif shapes := [names[i] for i, key in enumerate(keys) if key in SHAPE_NAMES]:
            raise ValueError(
                f"has its positions in {shapes[0]}, but not as POINT (x y); write them so, or "
                "choose with --columns"
            )
        elif count <= len(rest) <= 3:
            in_order = xs in ([], rest[:1]) and ys in ([], rest[1:2])
            if in_order and not _seem_swapped(names[rest[0]], names[rest[1]]):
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
