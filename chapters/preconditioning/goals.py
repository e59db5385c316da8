"""Filling with two goals, K m ≈ the known bins and ε A m ≈ 0 (equation 5.42)."""

from helicoid.helix import convolution
from helicoid.io import Field
from helicoid.methods.basic.missing import split_known
from helicoid.operators import Select
from helicoid.programs import as_filter, script
from helicoid.solvers import conjugate_directions


def regularized(bins: Field, filter: Field, *, epsilon: float, iterations: int) -> Field:
    """The model at the start, when it is the known bins among zeros, and after each iteration."""
    values, known = split_known(bins.values)
    solution = conjugate_directions(
        Select(known),
        values[known],
        regularizer=convolution(as_filter(filter), bins.shape),
        epsilon=epsilon,
        start=values,
        iterations=iterations,
        snapshots=range(iterations + 1),
    )
    return bins.like(solution.snapshots)


if __name__ == "__main__":
    script(regularized)
