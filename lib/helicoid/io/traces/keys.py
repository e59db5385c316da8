"""Header words by name, and what follows from coordinates, with scalars and units applied."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.traces import headers as fields
from helicoid.io.traces.layout import TraceFile

NUMBERS = {"shot": fields.RECORD, "channel": fields.CHANNEL, "cdp": fields.ENSEMBLE}
NUMBERS |= {"iline": fields.INLINE, "xline": fields.CROSSLINE}
PLACES = dict(zip(("sx", "sy", "gx", "gy", "cdpx", "cdpy"), fields.COORDINATES, strict=True))
WORDS = {**NUMBERS, "offset": fields.OFFSET, **PLACES}
DERIVED = ("offsetx", "offsety", "azimuth")
NAMES = {byte: name for name, byte in WORDS.items()}
LABELS = {"iline": "Inline", "xline": "Crossline", "cdp": "CDP", "offset": "Offset"}
LABELS |= {"shot": "Shot", "channel": "Channel", "azimuth": "Azimuth"}
ARC_SECONDS, DEGREES, SEXAGESIMAL = 2, 3, 4  # codes for the unit of coordinates
DEGREE = 111_195.0  # metres along a meridian


def key_name(key: str | int) -> str:
    """The name of a key that is given by name or by byte; a byte with no name stays a number."""
    text = str(key).lower()
    if text.isdecimal() and 1 <= int(text) <= fields.SIZE + 1 - fields.WIDTHS.get(int(text), 4):
        return NAMES.get(int(text), str(int(text)))
    if text not in (*WORDS, *DERIVED):
        raise ValueError(
            f"there is no key {key}; give a byte from 1 to 239, or {', '.join([*WORDS, *DERIVED])}"
        )
    return text


def key_byte(name: str) -> int:
    """Where a key is stored; 0 for one that follows from others."""
    return int(name) if name.isdecimal() else WORDS.get(name, 0)


@dataclass
class Keys:
    """The keys of a file's traces. Those that are `sound` show which words are in use."""

    file: TraceFile
    sound: Mask

    def __getitem__(self, name: str) -> Array:
        if name in ("cdpx", "cdpy") and not self.has_midpoints:
            return np.asarray((self["s" + name[-1]] + self["g" + name[-1]]) / 2)
        if name in PLACES:
            stored = fields.scaled(self.file[PLACES[name]], self.file[fields.SCALAR])
            return _degrees(stored, self.angles)
        if name in ("offsetx", "offsety"):
            along = self["g" + name[-1]] - self["s" + name[-1]]
            return np.round(along * self.lengths["xy".index(name[-1])], 6)
        if name == "azimuth":
            return np.round(np.degrees(np.arctan2(self["offsetx"], self["offsety"])), 6) % 360
        if name == "offset" and not self.used(fields.OFFSET) and self.has_pairs:
            return np.sqrt(self["offsetx"] ** 2 + self["offsety"] ** 2)
        return self.file[key_byte(name)].astype(np.float64)

    def points(self, prefix: str) -> Array:
        """x and y of "s", "g" or "cdp" for each trace; NaN where they are blank."""
        points = np.column_stack([self[prefix + "x"], self[prefix + "y"]])
        return np.where((self.sound & ~self.unplaced(prefix))[:, None], points, np.nan)

    def unplaced(self, prefix: str) -> Mask:
        """The traces at 0, 0 whose neighbours in the file show that this is no true place."""
        if prefix == "cdp" and not self.has_midpoints:
            return self.unplaced("s") | self.unplaced("g")
        points = np.column_stack([self[prefix + "x"], self[prefix + "y"]])
        zero = ~points.any(axis=1)
        others = np.flatnonzero(self.sound & ~zero)
        if others.size < 2 or not zero.any():
            return np.zeros_like(zero)
        after = others.searchsorted(np.arange(zero.size))
        a, b = (points[others[(after - back).clip(0, others.size - 1)]] for back in (1, 0))
        steps = np.abs(np.diff(points[others], axis=0)).sum(axis=1)
        step = np.median(steps[steps > 0]) if steps.any() else np.inf
        near = np.minimum(np.abs(a).sum(axis=1), np.abs(b).sum(axis=1))
        return np.asarray(zero & (near > np.maximum(np.abs(a - b).sum(axis=1), 5 * step)))

    def used(self, *bytes: int) -> bool:
        """Whether any sound trace has a value in one of these words."""
        return any(self.file[byte][self.sound].any() for byte in bytes)

    def varies(self, byte: int) -> bool:
        """Whether the sound traces differ in a word."""
        return bool(np.ptp(self.file[byte][self.sound]))

    @cached_property
    def has_midpoints(self) -> bool:
        """In SU, what is the same on every trace there is no midpoint."""
        if self.file.su:
            return any(map(self.varies, fields.MIDPOINT))
        return self.used(*fields.MIDPOINT)

    @cached_property
    def has_pairs(self) -> bool:
        """Whether there are both sources and receivers; a stack may have one of them only."""
        if self.used(*fields.SOURCE) == self.used(*fields.RECEIVER):
            return self.used(*fields.SOURCE)
        present = fields.SOURCE if self.used(*fields.SOURCE) else fields.RECEIVER
        # One of them may stand at the origin, and then the other moves with the offset.
        return any(map(self.varies, present)) and self.varies(fields.OFFSET)

    @cached_property
    def angles(self) -> int:
        """The code of the unit if coordinates are angles, or 0. Many files claim so wrongly."""
        code = int(self.file[fields.UNITS][self.sound][0])
        if code not in (ARC_SECONDS, DEGREES, SEXAGESIMAL):
            return 0
        words = fields.COORDINATES if self.has_midpoints else fields.COORDINATES[:4]
        stored = (fields.scaled(self.file[at], self.file[fields.SCALAR]) for at in words)
        largest = [np.abs(_degrees(each[self.sound], code)).max() for each in stored]
        return code if max(largest[::2]) <= 360 and max(largest[1::2]) <= 90 else 0

    @cached_property
    def lengths(self) -> tuple[float, float]:
        """The length of a unit of x and of y: for degrees, that in the middle of the survey."""
        if not self.angles:
            return 1.0, 1.0
        north = DEGREE / 0.3048 if self.unit("offset") == "ft" else DEGREE
        latitude = np.radians(np.median(self["sy"][self.sound]))
        return north * float(np.float32(np.cos(latitude))), north

    def unit(self, name: str) -> str:
        """Lengths stay in the unit of the file."""
        if name == "azimuth" or (name in PLACES and self.angles):
            return "°"
        is_length = name in PLACES or name.startswith("offset")
        return {1: "m", 2: "ft"}.get(self.file.binary("measure"), "") if is_length else ""

    def precision(self, name: str) -> float:
        """How far rounding in the headers may have moved a key. Counting numbers are exact."""
        if name == "offset":
            return 0.5
        if name not in (*PLACES, "offsetx", "offsety"):
            return 0.0
        step = fields.coordinate_unit(self.file[fields.SCALAR][self.sound]).max()
        step = float(_degrees(step, self.angles))
        return step / 2 if name in PLACES else step * self.lengths[1]

    def stored(self, values: Array, scalar: Array) -> Array:
        """Coordinates as the headers keep them."""
        if self.angles == ARC_SECONDS:
            values = values * 3600
        elif self.angles == SEXAGESIMAL:
            minutes, seconds = np.divmod(np.round(np.abs(values) * 3600, 4), 60)
            values = np.sign(values) * (minutes // 60 * 1e4 + minutes % 60 * 100 + seconds)
        return np.rint(np.round(values / fields.coordinate_unit(scalar), 4))


def _degrees(values: Array, code: int) -> Array:
    if code == SEXAGESIMAL:  # written as ±DDDMMSS.ss
        size = np.abs(values)
        return np.asarray(
            np.sign(values) * (size // 1e4 + size // 100 % 100 / 60 + size % 100 / 3600)
        )
    return values / 3600 if code == ARC_SECONDS else values


def blank_traces(file: TraceFile) -> Mask:
    """The dead traces whose headers have lost their place."""
    dead = file.silent & ~file.auxiliary
    live, lost, empty = ~file.silent & ~file.auxiliary, np.zeros_like(dead), dead.copy()
    if not (dead.any() and live.any()):
        return lost
    placed = False
    for byte in WORDS.values():
        values = file[byte]
        empty &= values == 0
        placed |= bool(values[live].any())
        if byte in NUMBERS.values() and values[live].min() > 0:
            lost |= values == 0
        elif byte == fields.OFFSET:  # a zero among offsets that are all on one side of it
            numbers = np.flatnonzero(live)
            after = np.searchsorted(numbers, np.arange(file.count)).clip(0, numbers.size - 1)
            a, b = values[numbers[np.maximum(after - 1, 0)]], values[numbers[after]]
            lost |= (values == 0) & (a != b) & (a * b > 0) & (2 * abs(a - b) < np.ptp(values[live]))
    return np.asarray(dead & (lost | (empty & placed)))
