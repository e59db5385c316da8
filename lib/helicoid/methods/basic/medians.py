"""Averages that a few wild values cannot move, and the removal of bursts with them."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from helicoid.arguments import Bound, Samples, checked
from helicoid.arrays import Array, as_floating

GAUSSIAN_SPREAD = 1.4826  # the standard deviation of a Gaussian over its median magnitude


@checked
def percentile(values: Samples, percent: float) -> float:
    """The least sample that `percent` of the samples do not exceed. NaN is left out.

    It is found by Hoare's partitioning, in time proportional to the number of samples.

    Parameters
    ----------
    values : array_like
        The samples.
    percent : float
        From 0 to 100. The median is 50.

    Returns
    -------
    float
        One of the samples.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.1.1.

    Examples
    --------
    >>> from helicoid.methods import percentile
    >>> percentile([5.0, 1.0, 1000.0], 50)
    5.0
    """
    samples = as_floating(values)
    samples = samples[~np.isnan(samples)]
    if not samples.size or not 0 <= percent <= 100:
        raise ValueError("a percentile needs some known samples, and a percentage from 0 to 100")
    return float(np.percentile(samples, percent, method="inverted_cdf"))


def robust_spread(residuals: ArrayLike) -> float:
    """The standard deviation about zero, judged from the median magnitude."""
    return GAUSSIAN_SPREAD * percentile(np.abs(residuals), 50)


@checked
def running_median(data: Samples, radius: int) -> Array:
    """The median in a sliding window along the last axis.

    Parameters
    ----------
    data : array_like
        The samples. NaN is stepped over, and kept.
    radius : int
        The window has ``2 * radius + 1`` samples.

    Returns
    -------
    ndarray
        Shaped like the data.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.4.1.

    Examples
    --------
    >>> from helicoid.methods import running_median
    >>> running_median([1.0, 1.0, 9.0, 1.0, 1.0], 1)
    array([1., 1., 1., 1., 1.])
    """
    if radius < 1:
        raise ValueError(f"a running median needs a radius of 1 or more, not {radius}")
    result = as_floating(data).copy()
    for trace in result.reshape(-1, result.shape[-1]):
        known = ~np.isnan(trace)
        trace[known] = ndimage.median_filter(trace[known], 2 * radius + 1, mode="mirror")
    return result


@checked
def remove_bursts(data: Samples, radius: int, *, spreads: Bound = 5.0) -> Array:
    """Mark as missing the samples that lie far from the running median.

    Where a trace rises steadily it equals its running median, so the standard deviation is measured
    on the steps between samples.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    radius : int
        That of `running_median`. A burst may be up to so many samples long.
    spreads : float, optional
        The limit, in robust standard deviations.

    Returns
    -------
    ndarray
        The data, with NaN in place of the bursts.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.4.1.

    Examples
    --------
    >>> from helicoid.methods import remove_bursts
    >>> remove_bursts([1.0, 2.0, 1.0, 2.0, 99.0, 2.0, 1.0, 2.0], 2)
    array([ 1.,  2.,  1.,  2., nan,  2.,  1.,  2.])
    """
    values = as_floating(data)
    steps = np.diff(values)
    moving = steps[np.abs(steps) > 0]  # coarsely rounded readings repeat
    limit = spreads * robust_spread(moving) if moving.size else 0.0
    return np.where(np.abs(values - running_median(values, radius)) > limit, np.nan, values)
