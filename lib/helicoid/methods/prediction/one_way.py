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
    """Fit m = p / A to the samples that are not NaN, and then put those samples back.

    Division runs one way along the helix, from rest. So `pad` free slices go before the first axis,
    in which the recursion can gather strength. With a `texture` of the data's shape, such as noise
    divided by A, the fill is a realization: it is the texture plus the fill of the data less it.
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
