"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import interpolate, stats

from helicoid.io import Field
from helicoid.programs import script


def spline_misfit(given: Field, filled: Field, *, degree: int) -> float:
    """The misfit to SciPy's broken line (1) or natural cubic spline (3), between the points."""
    known = np.flatnonzero(~np.isnan(given.values))
    ends = "natural" if degree == 3 else None
    spline = interpolate.make_interp_spline(known, given.values[known], degree, bc_type=ends)
    between = np.arange(known[0], known[-1] + 1)
    return np.linalg.norm(filled.values[between] - spline(between)) / np.linalg.norm(
        spline(between)
    )


def binning_error(points: Field, binned: Field) -> float:
    """The largest difference from SciPy's binned means; infinite if other bins are empty."""
    rows, columns = binned.positions(points.values).T
    edges = [np.arange(size + 1) - 0.5 for size in binned.shape]
    heights = points.values[:, 2].astype(np.float64)
    means = stats.binned_statistic_2d(rows, columns, heights, bins=edges).statistic
    same_bins = np.array_equal(np.isnan(means), np.isnan(binned.values))
    return np.nanmax(np.abs(means - binned.values)) if same_bins else np.inf


if __name__ == "__main__":
    script(spline_misfit, binning_error)
