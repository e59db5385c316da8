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
    """Restore missing samples so that the filtered result has the least energy.

    ::

        minimize ‖A m‖²,  keeping the known samples of m bit for bit

    Parameters
    ----------
    data : array_like
        The samples. NaN marks a missing one.
    roughener : Operator
        A, such as `gradient`, `laplacian` or a `convolution`.
    iterations : int
        The most iterations to run.
    **options
        Passed to the solver; see `helicoid.solvers.Options`. A `start` gives the missing samples
        their first values.

    Returns
    -------
    Solution
        Its `model` is the filled array.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 3.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import fill_missing
    >>> from helicoid.operators import Difference
    >>> fill_missing([1.0, np.nan, np.nan, 4.0], Difference(4), iterations=5).model
    array([1., 2., 3., 4.])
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
    """Restore missing samples with a preconditioner.

    ::

        find the least p for which m = P p fits the known samples

    With P the inverse of a roughener this tends to the result of `fill_missing`, but spreads across
    gaps from the first step. The known samples are fitted, and so only reached in the limit.

    Parameters
    ----------
    data : array_like
        The samples. NaN marks a missing one.
    spreader : Operator
        P, such as a `HelixDivision`.
    iterations : int
        The most iterations to run.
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
    >>> from helicoid.methods import fill_preconditioned
    >>> from helicoid.operators import CausalIntegration
    >>> fill_preconditioned([1.0, np.nan, 3.0], CausalIntegration(3), iterations=5).model
    array([1., 2., 3.])
    """
    values, known = split_known(data)
    options["preconditioner"] = fitted(spreader, "spreader", data=values.shape)
    return conjugate_directions(Select(known), values[known], iterations=iterations, **options)
