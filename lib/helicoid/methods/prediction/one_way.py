"""Filling by polynomial division (Claerbout, Image Estimation by Example, chapter 6)."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from helicoid.arguments import Finite, Gappy, Limit, checked
from helicoid.helix.division import HelixDivision
from helicoid.helix.filter import HelixFilter
from helicoid.methods.basic.missing import fill_preconditioned, split_known
from helicoid.operators.elementary import Pad
from helicoid.solvers.problem import Options, Solution


@checked
def fill_by_division(
    data: Gappy,
    filter: HelixFilter,
    *,
    iterations: Limit,
    pad: int = 0,
    texture: Finite | None = None,
    **options: Unpack[Options],
) -> Solution:
    """Restore missing samples by polynomial division.

    ::

        fit m = p / A to the known samples,  and then put those back

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    filter : HelixFilter
        A, causal and minimum phase.
    iterations : int
        The most iterations to run.
    pad : int, optional
        The number of free slices before the first axis. Division runs one way along the helix, from
        rest, and can gather strength in these.
    texture : array_like, optional
        An array like the data, such as noise divided by A. The fill is then a realization: the
        texture, plus the fill of the data less the texture.
    **options
        Passed to the solver; see `helicoid.solvers.Options`.

    Returns
    -------
    Solution
        Its `model` is the filled array.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 5.6.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixFilter
    >>> from helicoid.methods import fill_by_division
    >>> decay = HelixFilter.from_array([1, -0.5])
    >>> fill_by_division([8.0, np.nan, np.nan], decay, iterations=3).model
    array([8., 4., 2.])
    """
    values, known = split_known(data)
    base = np.zeros_like(values) if texture is None else np.asarray(texture, values.dtype)
    if base.shape != values.shape or not np.isfinite(base).all():
        raise ValueError(f"the texture must have the data's shape {values.shape}, and no gaps")
    if pad < 0:
        raise ValueError(f"the padding is a number of slices, so it cannot be {pad}")
    frame = Pad(values.shape, [(pad, 0)] + [(0, 0)] * (values.ndim - 1))
    solution = fill_preconditioned(
        np.where(known, values - base, np.nan),
        frame.H @ HelixDivision(filter, frame.data_shape),
        iterations=iterations,
        **options,
    )
    model, snapshots = (
        np.where(known, values, base + each) for each in (solution.model, solution.snapshots)
    )
    return replace(solution, model=model, snapshots=snapshots)
