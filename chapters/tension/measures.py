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
    return np.linalg.norm(filled.values[between] - spline(between)) / np.linalg.norm(
        spline(between)
    )


if __name__ == "__main__":
    script(spline_misfit)
