"""Filling with two goals, K m ≈ the known bins and ε A m ≈ 0 (equation 5.42)."""

import numpy as np
from scipy import ndimage

from helicoid.helix import convolution
from helicoid.io import Field
from helicoid.operators import Diagonal, Select
from helicoid.programs import as_filter, script
from helicoid.solvers import conjugate_directions


def widen(bins: Field, *, columns: int) -> Field:
    """The map with so many empty columns on each side."""
    values = np.pad(bins.values, [(0, 0), (columns, columns)], constant_values=np.nan)
    return Field(values, [bins.axes[0], bins.axes[1].moved(-columns)], bins.label, bins.unit)


def regularized(bins: Field, filter: Field, *, epsilon: float, after: list[int]) -> Field:
    """The model after these numbers of iterations, from the known bins among zeros.

    The first goal is far stiffer than the second, and would slow the filling of the gaps. So the
    known bins are solved for in units of 2ε, and the gaps keep pace with a fill that fixes them.
    """
    values, known = np.nan_to_num(bins.values), ~np.isnan(bins.values)
    units = np.where(known, 2 * epsilon, 1).astype(values.dtype)
    solution = conjugate_directions(
        Select(known) @ Diagonal(units),
        values[known],
        regularizer=convolution(as_filter(filter), bins.shape) @ Diagonal(units),
        epsilon=epsilon,
        start=values / units,
        iterations=max(after),
        snapshots=after,
    )
    return bins.like(units * solution.snapshots)


def _edge(bins: Field) -> np.ndarray:
    """The known bins that have an empty neighbour."""
    empty = np.isnan(bins.values)
    return ndimage.binary_dilation(empty) & ~empty


def edge_contrast(change: Field, bins: Field) -> float:
    """The RMS on the survey's edge, over the greater of that inside it and that in the gaps."""
    edge, empty = _edge(bins), np.isnan(bins.values)
    power = np.square(change.values, dtype=float)
    elsewhere = max(power[:, empty].mean(), power[:, ~edge & ~empty].mean())
    return np.sqrt(power[:, edge].mean() / elsewhere)


def edge_pull(change: Field, bins: Field) -> float:
    """The correlation of the last change with the data, on the survey's edge."""
    edge = _edge(bins)
    return np.corrcoef(change.values[-1][edge], bins.values[edge])[0, 1]


if __name__ == "__main__":
    script(widen, regularized, edge_contrast, edge_pull)
