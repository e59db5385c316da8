"""Missing samples restored so that the whole has the least energy after filtering."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Gappy, Limit, checked
from helicoid.arrays import Array, Mask, as_floating
from helicoid.operators.base import Operator
from helicoid.operators.elementary import Select
from helicoid.solvers.directions import conjugate_directions
from helicoid.solvers.problem import Options, Solution


def split_known(data: ArrayLike) -> tuple[Array, Mask]:
    """The data with zeros for NaN, and the mask of the samples that were given."""
    values = as_floating(data)
    known = ~np.isnan(values)
    if not known.any():
        raise ValueError("every sample is missing")
    if np.isinf(values).any():
        raise ValueError("the data hold infinity; mark missing samples with NaN")
    return np.where(known, values, 0), known


@checked
def fill_missing(
    data: Gappy, roughener: Operator, *, iterations: Limit, **options: Unpack[Options]
) -> Solution:
    """Choose the NaN samples to minimize |A m|², keeping the others bit for bit.

    A `start` gives the missing samples their first values. Other options go to the solver.
    """
    values, known = split_known(data)
    guess = options.get("start")
    options["start"] = values if guess is None else np.where(known, values, guess)
    options["known"] = known
    zeros = np.zeros(roughener.data_shape, values.dtype)
    return conjugate_directions(roughener, zeros, iterations=iterations, **options)


@checked
def fill_preconditioned(
    data: Gappy, spreader: Operator, *, iterations: Limit, **options: Unpack[Options]
) -> Solution:
    """Find the least p for which m = P p fits the samples that are not NaN; P is `spreader`.

    With P the inverse of a roughener this tends to the result of `fill_missing`, but spreads across
    gaps from the first step. The known samples are fitted, and so only reached in the limit.
    """
    values, known = split_known(data)
    options["preconditioner"] = spreader
    return conjugate_directions(Select(known), values[known], iterations=iterations, **options)
