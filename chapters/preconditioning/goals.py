"""Filling with two goals, K m ≈ the known bins and ε A m ≈ 0 (equation 5.42)."""

import numpy as np

from helicoid.helix import convolution
from helicoid.io import Field
from helicoid.operators import Select
from helicoid.programs import as_filter, script
from helicoid.solvers import conjugate_directions


def widen(bins: Field, *, columns: int) -> Field:
    """The map with so many empty columns on each side."""
    values = np.pad(bins.values, [(0, 0), (columns, columns)], constant_values=np.nan)
    return Field(values, [bins.axes[0], bins.axes[1].moved(-columns)], bins.label, bins.unit)


def regularized(bins: Field, filter: Field, *, epsilon: float, iterations: int) -> Field:
    """The model at the start, when it is the known bins among zeros, and after each iteration."""
    values, known = np.nan_to_num(bins.values), ~np.isnan(bins.values)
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
    script(widen, regularized)
