"""The methods that the chapter compares."""

from typing import NamedTuple

from chapters.experiments import agreement

as_fomel = agreement("Fomel")


class Method(NamedTuple):
    title: str
    kind: str
    points: int

    @property
    def flags(self) -> str:
        return f"--kind {self.kind} --points {self.points}"

    @property
    def command(self) -> str:
        """In the thesis all is zero past the ends."""
        return f"interpolate {self.flags} --ends zero"


METHODS = {
    "nearest": Method("Nearest neighbour", "nearest", 1),
    "linear": Method("Linear", "linear", 2),
    "cubic": Method("Cubic convolution", "cubic", 4),
    "kaiser": Method("Kaiser's sinc", "kaiser", 8),
    "spline3": Method("B-spline of degree 3", "spline", 4),
    "spline7": Method("B-spline of degree 7", "spline", 8),
    "rough": Method("Rougher cubic", "rough-cubic", 4),
}
