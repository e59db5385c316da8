"""Claims: numbers measured on a figure's arrays, and the bounds that they must keep."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from helicoid.factory.nodes import Product
from helicoid.factory.steps import FactoryError


class Measure:
    """One number from arrays.

    `how` is a formula in a, b, c, ... as for `helicoid measure`, or a script of the chapter with
    its arguments, such as "measures.py whiteness --lags 10", that prints a number.
    """

    def __init__(self, how: str, *sources: Product) -> None:
        self.how, self.sources = how, sources


Bound = float | Measure | None


@dataclass
class Claim:
    """A sentence that a figure should bear out, and the number that tests it.

    The number must be `below`, `above`, or `within` a distance of `equals`; each bound is a number
    or another measure. If it is not, the build fails, unless `differs` gives the reason why the
    method truly departs from the text. `printed` is what the text itself says. `about` is the
    array that holds the method's result: `scons controls` puts wrong answers in its place.
    """

    text: str
    measure: Measure
    _: KW_ONLY
    below: Bound = None
    above: Bound = None
    equals: Bound = None
    within: float = 0.0
    differs: str = ""
    printed: str | float | None = None
    about: Product | None = None

    def check_bounds(self) -> None:
        """Refuse a claim that could not fail, or that is about no array."""
        if self.about is not None and not isinstance(self.about, Product):
            raise FactoryError(f"about= must be what a Flow returned, in the claim {self.text!r}")
        if self.below is None and self.above is None and self.equals is None:
            raise FactoryError(f"the claim {self.text!r} needs a bound: below, above or equals")

    @property
    def measures(self) -> list[Measure]:
        """Everything that must be measured to judge it."""
        parts = (self.measure, self.below, self.above, self.equals)
        return [part for part in parts if isinstance(part, Measure)]

    def unchecked(self) -> dict[str, Any]:
        """Its entry in the report when the data that it speaks of are not at hand."""
        return {"text": self.text, "value": None, "status": "unchecked", "printed": self.printed}

    def judge(self, value_of: Callable[[Measure], float]) -> dict[str, Any]:
        """Its entry in the report."""

        def number(bound: float | Measure) -> float:
            return value_of(bound) if isinstance(bound, Measure) else bound

        value, tests = number(self.measure), {}
        if self.above is not None:
            tests[f"above {number(self.above):.4g}"] = value > number(self.above)
        if self.below is not None:
            tests[f"below {number(self.below):.4g}"] = value < number(self.below)
        if self.equals is not None:
            wanted = number(self.equals)
            words = f"within {self.within:g} of" if self.within else "equal to"
            tests[f"{words} {wanted:.6g}"] = abs(value - wanted) <= self.within
        measured = not any(math.isnan(value_of(measure)) for measure in self.measures)
        status = (
            "holds" if all(tests.values()) else "differs" if self.differs and measured else "fails"
        )
        return self.unchecked() | {
            "value": value if math.isfinite(value) else None,
            "status": status,
            "bound": " and ".join(tests),
            "reason": self.differs if status == "differs" else "",
        }
