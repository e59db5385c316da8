"""Claims: numbers measured on a figure's arrays, and the bounds that they must keep."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any

from helicoid.factory.nodes import Product
from helicoid.factory.steps import FactoryError


class Measure:
    """One number computed from arrays, for a claim or for the manuscript.

    Parameters
    ----------
    how : str
        A formula in a, b, c, ... as for ``helicoid calc``. Or a script of the chapter with its
        arguments, such as ``"measures.py whiteness --lags 10"``, that returns or prints a number.
    *sources : Product
        The arrays that a, b, c, ... stand for, or the script's inputs.

    Examples
    --------
    In an SConscript::

        wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
        noisy = env.Flow("noisy", wave, "noise --seed 1 --scale 0.2")
        env.Number("noise", Measure("rms(a - b)", noisy, wave))
    """

    def __init__(self, how: str, *sources: Product) -> None:
        self.how, self.sources = how, sources


Bound = float | Measure | None


@dataclass
class Claim:
    """A sentence that a figure should bear out, and the number that tests it.

    Give at least one bound. The claim holds if the number keeps all its bounds. Otherwise the build
    fails, unless `differs` gives a reason.

    Parameters
    ----------
    text : str
        The sentence.
    measure : Measure
        The number.
    below : float or Measure, optional
        The number must be less than this.
    above : float or Measure, optional
        The number must be greater than this.
    equals : float or Measure, optional
        The number must equal this.
    within : float, default 0
        How far from `equals` the number may be.
    differs : str, optional
        The reason why the method truly departs from the text. A broken bound is then reported as
        "differs", and the build goes on.
    printed : str or float, optional
        What the text itself says, to show beside the number.
    about : Product, optional
        The array that holds the method's result. ``scons controls`` puts wrong answers in its
        place, to see that the claim can fail.

    Examples
    --------
    In an SConscript::

        wave = env.Flow("wave", None, "mesh --shape 60 | calc 'sin(x / 5)'")
        peak = Claim("It peaks at one.", Measure("max(a)", wave), equals=1, within=0.01)
        env.Figure("wave", caption="A sine.", panels=[Line(wave)], claims=[peak])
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
        """Compare the number with its bounds. The build calls this for each claim.

        Parameters
        ----------
        value_of : callable
            Gives the value of each `Measure` in `measures`.

        Returns
        -------
        dict
            The claim's entry in the report. Its "status" is "holds", "differs" or "fails".
        """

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
