"""Fill with one adaptive filter, and keep that filter too."""

from helicoid.io import Axis, Field
from helicoid.methods import adaptive_filter, fill_missing
from helicoid.operators import Block
from helicoid.programs import Output, script


def fill(
    data: Field,
    *,
    shape: list[int],
    radii: list[int],
    iterations: int,
    fill_iterations: int,
    taps: Output,
) -> Field:
    """What `adaptive-fill` and `adaptive-pef` write, from one estimate of the filter."""
    found = adaptive_filter(data.values, shape, radii=radii, iterations=iterations)
    taps.field = Field(found.coefficients()[::-1], (Axis(1, 1, "Tap"), *data.axes), "Coefficient")
    errors = Block([[error] for error in found.errors()])
    return data.like(fill_missing(data.values, errors, iterations=fill_iterations).model)


if __name__ == "__main__":
    script(fill)
