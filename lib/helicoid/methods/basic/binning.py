"""Scattered values averaged into the bins of a grid."""

import numpy as np

from helicoid.arguments import Samples, checked, need_shape
from helicoid.arrays import Array, ShapeLike, as_floating
from helicoid.operators.interpolation import Interpolation


@checked
def bin_fold(positions: Samples, shape: ShapeLike, *, degree: int = 0) -> Array:
    """How many points each bin holds. The arguments are those of `Interpolation`."""
    sampling = Interpolation(positions, shape, degree=degree)
    return sampling.H @ np.ones(sampling.data_shape)


@checked
def bin_mean(positions: Samples, values: Samples, shape: ShapeLike, *, degree: int = 0) -> Array:
    """The mean of the values in each bin, and NaN where there are none. NaN values are left out.

    Positions are in samples, as for `Interpolation`. Degree 1 shares a point among its nodes.
    """
    data, sampling = as_floating(values), Interpolation(positions, shape, degree=degree)
    need_shape("the values at these positions", data, sampling.data_shape, sampling.shape[:1])
    given = ~np.isnan(data)
    total = sampling.H @ np.where(given, data, 0).astype(np.result_type(data, np.float64))
    fold = sampling.H @ given.astype(np.float64)
    return np.divide(total, fold, out=np.full_like(total, np.nan), where=fold > 0).astype(
        data.dtype
    )
