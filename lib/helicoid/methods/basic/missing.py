"""Missing samples restored so that the whole has the least energy after filtering."""

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Gappy, Limit, checked, need_broadcast, need_shape
from helicoid.arrays import Array, Mask, as_floating, unmasked
from helicoid.operators.base import Operator, fitted, shaped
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


def with_guess(values: Array, known: Mask, start: ArrayLike | None) -> Array:
    """The known values, and elsewhere those of `start` if there is one."""
    if start is None:
        return values
    need_broadcast(data=values, start=start)
    guess = np.where(known, values, unmasked(start))
    need_shape("start", guess, values.shape)
    return guess


@checked
def fill_missing(
    data: Gappy, roughener: Operator, *, iterations: Limit, **options: Unpack[Options]
) -> Solution:
    """Choose the NaN samples to minimize |A m|², keeping the others bit for bit.

    A `start` gives the missing samples their first values. Other options go to the solver.
    """
    values, known = split_known(data)
    roughener = shaped(roughener, values.shape)
    need_shape("the data of this roughener", values, roughener.model_shape, roughener.shape[1:])
    options["start"] = with_guess(values, known, options.get("start"))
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
    options["preconditioner"] = fitted(spreader, "spreader", data=values.shape)
    return conjugate_directions(Select(known), values[known], iterations=iterations, **options)
