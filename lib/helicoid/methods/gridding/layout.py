"""Where the nodes of a map lie."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.field import Axis
from helicoid.methods.gridding.neighbours import has_unlike_axes, usual_gap

LEAST_NODES, MOST_NODES = 100, 1000  # along the longer side, when the spacing is chosen
THIN = 10  # times as long as wide, from which the axes may have unlike units
STRAY = 20  # widths of the survey, beyond which a point does not stretch the default region
LOST = 1.5  # the same for several points with a coordinate of exactly 0


@dataclass(frozen=True)
class Layout:
    """Nodes at west + i * spacing and south + j * y_spacing, in a shape of (rows, columns)."""

    west: float
    south: float
    spacing: float
    y_spacing: float
    shape: tuple[int, int]
    geographic: bool

    @property
    def axes(self) -> tuple[Axis, Axis]:
        """The axes of the map, y first."""
        y, x, unit = ("Latitude", "Longitude", "°") if self.geographic else ("y", "x", "")
        return Axis(self.south, self.y_spacing, y, unit), Axis(self.west, self.spacing, x, unit)

    @property
    def latitudes(self) -> tuple[float, float] | None:
        """As a `Mesh` takes them."""
        return (self.south, self.spacing) if self.geographic else None

    def places(self, x: Array, y: Array) -> Array:
        """Rows of (y, x) in cells."""
        if self.geographic:
            x = turned(x, self.west + self.spacing * (self.shape[1] - 1) / 2)
        return np.column_stack([(y - self.south) / self.y_spacing, (x - self.west) / self.spacing])


def turned(longitudes: Array, middle: float) -> Array:
    """The same meridians, named within 180° of a middle one."""
    return np.asarray(longitudes - 360 * np.rint((longitudes - middle) / 360))


def lay_out(
    points: tuple[Array, Array, Array],
    spacing: float | None,
    y_spacing: float | None,
    region: Sequence[float] | None,
    geographic: bool,
    closely: bool = False,
) -> Layout:
    """Cover the region, or else the points x, y, value. A spacing that is chosen is round.

    With `closely`, it follows the gaps of a survey that fills little of its region, as a road does.
    """
    x, y, values = points
    for step in (spacing, y_spacing):
        if step is not None and not 0 < step < math.inf:
            raise ValueError(f"the spacing must be above zero, not {step:g}")
    if y_spacing is not None and (geographic or spacing is None):
        raise ValueError("--y-spacing needs --spacing, for x, and --coordinates plane")
    if geographic and (np.abs(y).max() > 90 or np.abs(x).max() > 720):
        raise ValueError(
            f"y reaches {np.abs(y).max():g} and x {np.abs(x).max():g}, so they are not "
            "latitude and longitude; check the order of --columns, or give --coordinates plane"
        )
    if region is None:
        x = _on_shortest_arc(x) if geographic else x
        near = _not_stray(x, y)
        x, y, values = x[near], y[near], values[near]
        west, east, south, north = map(float, (x.min(), x.max(), y.min(), y.max()))
    else:
        west, east, south, north = _checked(region, geographic)
    spans = east - west, north - south
    steps: tuple[float, float] | None = (spacing, y_spacing) if spacing and y_spacing else None
    if not (steps or geographic):
        steps = _unlike_spacings((x, y), values, spans, spacing)
    if not steps:
        square = spacing or _usual_spacing(*spans, len(x))
        finest = _usual_spacing(max(spans), 0, 1)
        if closely and not spacing and square > finest and len(x) >= LEAST_NODES:
            # Readings that fill their region get cells of at most 0.7 of a gap.
            square = min(square, max(_round_number(2 * usual_gap(np.column_stack([x, y]))), finest))
        steps = square, square
    if any(span > 1e15 * step for span, step in zip(spans, steps, strict=True)):
        raise ValueError(f"a spacing of {min(steps):g} gives countless nodes; give a larger one")
    if region is None:
        west, south = (
            float(math.floor(end / step + 1e-9) * Decimal(repr(float(step))))
            for end, step in zip((west, south), steps, strict=True)
        )
    columns, rows = (
        max(math.ceil(span / step - 1e-4), 1) + 1
        for span, step in zip((east - west, north - south), steps, strict=True)
    )
    return Layout(west, south, float(steps[0]), float(steps[1]), (rows, columns), geographic)


def _usual_spacing(width: float, height: float, count: int) -> float:
    wanted, side = math.sqrt(width * height / count) / 3, max(width, height)
    return _round_number(min(max(wanted, 2.5 * side / MOST_NODES), side / LEAST_NODES))


def _unlike_spacings(
    places: tuple[Array, Array], values: Array, spans: tuple[float, float], spacing: float | None
) -> tuple[float, float] | None:
    """A spacing for each axis, if they need their own. A given one is that of the longer."""
    long = int(spans[1] > spans[0])
    along, across = places[long], places[1 - long]
    thin = spans[long] > THIN * spans[1 - long] > 0 and np.ptp(along) > THIN * np.ptp(across)
    if not thin or (spacing and spans[1 - long] > 2 * spacing):
        return None
    if not has_unlike_axes(along, across, values):
        return None
    step = spacing or _usual_spacing(spans[long], spans[long], len(values))
    other = _round_number(1.5 * step * spans[1 - long] / spans[long])
    return (other, step) if long else (step, other)


def _checked(region: Sequence[float], geographic: bool) -> tuple[float, float, float, float]:
    if len(region) != 4 or not np.isfinite(region).all():
        raise ValueError("a region is four numbers: XMIN XMAX YMIN YMAX")
    west, east, south, north = map(float, region)
    east += 360 * (geographic and east < west)
    if not (west < east and south < north):
        raise ValueError(
            "a region is XMIN XMAX YMIN YMAX, with each least before its greatest; to cross the "
            "date line, give --coordinates geographic"
        )
    if geographic and (east - west > 360 or max(-south, north) > 90):
        raise ValueError("a region on the globe spans at most 360°, between latitudes -90 and 90")
    return west, east, south, north


def _not_stray(x: Array, y: Array) -> Mask:
    """Leave out the odd position far from all the rest, such as the 0, 0 of a lost fix."""
    lost = (x == 0) | (y == 0)
    if lost.sum() > 1 and (~lost).sum() >= 10:  # however many they are
        kept = _not_stray(x[~lost], y[~lost])
        ends = np.sort([x[~lost][kept], y[~lost][kept]])[:, [0, -1]]
        outside = np.maximum(ends[:, :1] - [x, y], [x, y] - ends[:, 1:]).max(axis=0)
        near = outside <= LOST * np.ptp(ends, axis=1).max()
        if not near[lost].all():
            near[~lost] = kept
            return np.asarray(near)
    trimmed = max(len(x) // 100, 1)
    core = np.sort([x, y])[:, [trimmed, -1 - trimmed]]
    reach = STRAY * np.ptp(core, axis=1).max()
    if len(x) < 10 or not reach:
        return np.ones(len(x), bool)
    return np.asarray(np.maximum(np.abs(x - core[0].mean()), np.abs(y - core[1].mean())) <= reach)


def _on_shortest_arc(longitudes: Array) -> Array:
    """Rename longitudes if a gap of over 30°, and wider than the one outside them, lies inside."""
    around = np.sort(longitudes % 360)
    gaps = np.diff(around, append=around[0] + 360)
    span, widest = np.ptp(longitudes), gaps.argmax()
    if span <= 360 and (gaps[widest] < 30 or span <= 360 - gaps[widest] + 1e-9):
        return longitudes
    start = around[(widest + 1) % len(around)]
    return turned(longitudes, start + (360 - gaps[widest]) / 2)


def _round_number(most: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most this."""
    digits, exponent = f"{most:.6e}".split("e")
    return float(f"{max(n for n in (1, 2, 5) if n <= float(digits))}e{exponent}")
