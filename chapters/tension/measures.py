"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import interpolate

from helicoid.io import Field
from helicoid.programs import script


def spline_misfit(given: Field, filled: Field, *, degree: int) -> float:
    """The misfit to SciPy's broken line (1) or natural cubic spline (3), between the points."""
    known = np.flatnonzero(~np.isnan(given.values))
    ends = "natural" if degree == 3 else None
    spline = interpolate.make_interp_spline(known, given.values[known], degree, bc_type=ends)
    between = np.arange(known[0], known[-1] + 1)
    exact = spline(between)
    return np.linalg.norm(filled.values[between] - exact) / np.linalg.norm(exact)


def factor_error(taps: Field, *, tension: float) -> float:
    """The largest difference from (1 - Z) (1 - q Z), where q + 1 / q = 2 + 12 λ / (12 - 11 λ)."""
    half = 1 + 6 * tension / (12 - 11 * tension)
    q = half - np.sqrt(half * half - 1)
    return np.abs(taps.values - [1, -1 - q, q]).max()


def dense_misfit(given: Field, tension: Field, filled: Field) -> float:
    """The misfit to the direct solution of ((1 - λ) f'')'' - (λ f')' = 0 between the points."""
    free, best = np.isnan(given.values), np.nan_to_num(given.values).astype(np.float64)
    first, second = (np.diff(np.eye(free.size), order, axis=0) for order in (1, 2))
    matrix = (second.T * (1 - tension.values[2:])) @ second + (first.T * tension.values[1:]) @ first
    best[free] = np.linalg.solve(matrix[np.ix_(free, free)], -matrix[free] @ best)
    return np.linalg.norm(filled.values - best) / np.linalg.norm(best)


if __name__ == "__main__":
    script(spline_misfit, factor_error, dense_misfit)
