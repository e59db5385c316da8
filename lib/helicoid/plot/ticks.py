"""Round numbers along an axis, as many as their labels leave room for."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise

from matplotlib.axis import Axis as Ruler
from matplotlib.axis import XAxis
from matplotlib.ticker import FixedLocator

from helicoid.plot.lettering import Letters, power_of_ten, signed
from helicoid.plot.style import WholeNumbers

MOST = 8  # ticks on one axis
SLACK = 1e-6  # of a step: a tick on the very end of an axis stays, however the end was rounded


@dataclass
class Ticks:
    """Values with their labels, and their places as shares of the axis from its left or bottom."""

    values: list[float] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    places: list[float] = field(default_factory=list)
    minor: list[float] = field(default_factory=list)
    """The places of ticks with no label."""


def choose_ticks(ruler: Ruler, inches: float, letters: Letters) -> Ticks:
    """The ticks of an axis of this length, whose limits are final."""
    start, end = map(float, ruler.get_view_interval())
    low, high = sorted((start, end))
    logarithmic, locator = ruler.get_scale() == "log", ruler.get_major_locator()

    def places(values: list[float]) -> list[float]:
        if logarithmic:
            return [math.log(value / start) / math.log(end / start) for value in values]
        return [(value - start) / (end - start) for value in values]

    def fits(ticks: Ticks, air: float) -> bool:
        across = isinstance(ruler, XAxis)
        sizes = [letters.width(word) if across else letters.size for word in ticks.words]
        return all(
            abs(there - here) * inches >= (one + other) / 2 + air * letters.size
            for (here, one), (there, other) in pairwise(zip(ticks.places, sizes, strict=True))
        )

    if isinstance(locator, FixedLocator):  # the names of bars
        values = [float(value) for value in locator() if low <= value <= high]
        words = ruler.get_major_formatter().format_ticks(values)
        if isinstance(ruler, XAxis) and values:
            words = [letters.wrapped(word, 0.9 * inches / len(values)) for word in words]
        return Ticks(values, words, places(values))
    decades = logarithmic and high > 4 * low
    whole = isinstance(locator, WholeNumbers)
    offers = _decades(low, high) if decades else _multiples(low, high, whole)
    chosen = Ticks()
    for values, words in offers:  # from few to many
        ticks = Ticks(values, words, places(values))
        crowded = len(values) > MOST or not fits(ticks, 1.6 if len(chosen.values) > 2 else 0.7)
        if crowded and chosen.values:
            break
        chosen = ticks
    if logarithmic and high < 1e7 * low:
        chosen.minor = places(_in_decades(low, high, range(1, 10)))
    return chosen


def _multiples(low: float, high: float, whole: bool) -> Iterator[tuple[list[float], list[str]]]:
    """The multiples of 5, 2 and 1 times ever smaller powers of ten."""
    largest, widest = Decimal(max(-low, high)).adjusted(), Decimal(high - low).adjusted()
    for exponent in range(widest + 1, widest - 3, -1):
        if whole and exponent < 0 and math.ceil(low) <= high:
            return
        for factor in (5, 2, 1):
            step = Decimal(factor).scaleb(exponent)
            first = math.ceil(low / float(step) - SLACK)
            last = math.floor(high / float(step) + SLACK)
            values = [count * step for count in range(first, last + 1)]
            usual = -4 <= largest < 5 or (0 < largest < 8 and exponent < largest - 1)
            yield list(map(float, values)), [_written(value, usual) for value in values]


def _written(value: Decimal, in_full: bool) -> str:
    if not value:
        return "0"
    if in_full:
        return signed(f"{value:f}")
    return power_of_ten(value.adjusted(), f"{value.scaleb(-value.adjusted()).normalize():f}")


def _decades(low: float, high: float) -> Iterator[tuple[list[float], list[str]]]:
    """Every so many powers of ten, then all, and where those are few, twice and five times each."""
    powers = _in_decades(low, high, range(1, 2))
    exponents = [Decimal(repr(value)).adjusted() for value in powers]
    usual = low > 5e-4 and high < 2e4
    for stride in (100, 50, 20, 10, 5, 4, 3, 2, 1):
        kept = [each for each in exponents if each % stride == 0]
        words = [f"{Decimal(10) ** each:f}" if usual else power_of_ten(each) for each in kept]
        yield [float(f"1e{each}") for each in kept], words
    if len(powers) < 3:
        values = _in_decades(low, high, (1, 2, 5))
        yield values, [_written(Decimal(repr(value)).normalize(), usual) for value in values]


def _in_decades(low: float, high: float, factors: range | tuple[int, ...]) -> list[float]:
    exponents = range(Decimal(low).adjusted(), Decimal(high).adjusted() + 2)
    values = (float(f"{factor}e{exponent}") for exponent in exponents for factor in factors)
    return [value for value in values if low * (1 - SLACK) <= value <= high * (1 + SLACK)]
