"""Scattered values averaged into the bins of a grid."""

import numpy as np

from helicoid.arguments import Samples, checked, need_shape
from helicoid.arrays import Array, ShapeLike, as_floating
from helicoid.operators.interpolation import Interpolation


@checked
def bin_fold(positions: Samples, shape: ShapeLike, *, degree: int = 0) -> Array:
    """Count the points in each bin of a grid.

    Parameters
    ----------
    positions : array_like
        A row for each point and a column for each axis of the grid, in samples.
    shape : int or tuple of int
        The shape of the grid.
    degree : int, optional
        0 puts a point in the nearest bin, and 1 shares it among the nodes around it.

    Returns
    -------
    ndarray
        The count in each bin.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.7.

    Examples
    --------
    >>> from helicoid.methods import bin_fold
    >>> bin_fold([0.1, 0.2, 2.0], 3)
    array([2., 0., 1.])
    """
    sampling = Interpolation(positions, shape, degree=degree)
    return sampling.H @ np.ones(sampling.data_shape)


@checked
def bin_mean(positions: Samples, values: Samples, shape: ShapeLike, *, degree: int = 0) -> Array:
    """Average scattered values in the bins of a grid.

    Parameters
    ----------
    positions : array_like
        A row for each point and a column for each axis of the grid, in samples.
    values : array_like
        The value at each point. NaN values are left out.
    shape : int or tuple of int
        The shape of the grid.
    degree : int, optional
        0 puts a point in the nearest bin, and 1 shares it among the nodes around it.

    Returns
    -------
    ndarray
        The mean in each bin, and NaN in empty bins.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.7.

    Examples
    --------
    >>> from helicoid.methods import bin_mean
    >>> bin_mean([0.1, 0.2, 2.0], [1.0, 3.0, 7.0], 3)
    array([ 2., nan,  7.])
    """
    data, sampling = as_floating(values), Interpolation(positions, shape, degree=degree)
    need_shape("the values at these positions", data, sampling.data_shape, sampling.shape[:1])
    given = ~np.isnan(data)
    total = sampling.H @ np.where(given, data, 0).astype(np.result_type(data, np.float64))
    fold = sampling.H @ given.astype(np.float64)
    return np.divide(total, fold, out=np.full_like(total, np.nan), where=fold > 0).astype(
        data.dtype
    )
