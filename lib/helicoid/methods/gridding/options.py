"""All that a caller may ask of a map, as one object."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from helicoid.arguments import whole
from helicoid.methods.gridding.energy import Settings


@dataclass(frozen=True)
class Picked:
    """A set of options that can be taken from among others."""

    @classmethod
    def among(cls, named: Mapping[str, Any]) -> Self:
        """The options that have these names and values. Other names are passed over."""
        return cls(**{each.name: named[each.name] for each in fields(cls) if each.name in named})


@dataclass(frozen=True)
class MapOptions(Picked):
    """The keywords of `grid`, which describes them. A bad one is refused before any long work."""

    spacing: float | None = None
    y_spacing: float | None = None
    region: Sequence[float] | None = None
    geographic: bool = False
    tension: float | None = None
    epsilon: float | None = None
    anisotropy: float | None = None
    azimuth: float | None = None
    kriging: float | None = None
    robust: bool = True
    least_squares: bool = False
    peaks: bool | None = None
    slopes: bool | None = None
    tracks: bool | None = None
    drift: bool = False
    drift_size: float | None = None
    drift_length: float | None = None
    bounds: Sequence[float] | None = None
    blank: float | None = None
    uncertainty: bool = False
    realizations: int = 0
    seed: int = 0
    scheduler: str | None = None
    progress: Callable[[str, float], None] | None = None

    def __post_init__(self) -> None:
        for name in ("realizations", "seed"):
            object.__setattr__(self, name, whole(getattr(self, name), name))
        replace(Settings(1, 1), **self.given)
        if min(self.realizations, self.seed) < 0 or not (self.blank is None or self.blank > 0):
            raise ValueError(
                "realizations and seed cannot be negative, and blank must be above zero"
            )
        bounds = self.bounds
        if bounds is not None and not (len(bounds) == 2 and bounds[0] < bounds[1]):
            raise ValueError("the bounds are LOW HIGH, with the low one first; HIGH may be inf")
        if not 0 <= (self.kriging or 0) <= 1:
            raise ValueError(f"the share of kriging must lie from 0 to 1, not {self.kriging:g}")
        if self.kriging and self.given.get("drift_size") != 0:
            raise ValueError("kriging cannot take out a drift; leave out one or the other")

    @property
    def given(self) -> dict[str, float]:
        """The spline's settings that the caller fixed, and those that follow from them."""
        named = {each.name: getattr(self, each.name) for each in fields(Settings)}
        given = {name: float(value) for name, value in named.items() if value is not None}
        if {"tension", "epsilon"} <= given.keys() and "azimuth" not in given:
            given.setdefault("anisotropy", 1.0)
        if not self.drift and "drift_length" not in given:
            given.setdefault("drift_size", 0.0)
        return given

    @property
    def complete(self) -> bool:
        """Whether no setting is left to choose."""
        given, needed = self.given, {"tension", "epsilon", "anisotropy", "drift_size"}
        needed |= {"azimuth"} if given.get("anisotropy") != 1 else set()
        needed |= {"drift_length"} if given.get("drift_size") else set()
        return needed <= given.keys()

    def wants(self, choice: bool | None) -> bool:
        """A choice that is on by default, unless the caller gave epsilon."""
        return self.epsilon is None if choice is None else bool(choice)

    def report(self, stage: str, share: float) -> None:
        """Tell the caller how far the work is."""
        if self.progress:
            self.progress(stage, share)
