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
    """The median of 2 `radius` + 1 samples along the last axis. NaN is stepped over, and kept."""
    if radius < 1:
        raise ValueError(f"a running median needs a radius of 1 or more, not {radius}")
    result = as_floating(data).copy()
    for trace in result.reshape(-1, result.shape[-1]):
        known = ~np.isnan(trace)
        trace[known] = ndimage.median_filter(trace[known], 2 * radius + 1, mode="mirror")
    return result


@checked
def remove_bursts(data: Samples, radius: int, *, spreads: Bound = 5.0) -> Array:
    """Turn into NaN the samples that lie so many `spreads` from the running median.

    A burst may be up to `radius` samples long. Where a trace rises steadily it equals its running
    median, so the spread is measured on the steps between samples.
    """
    values = as_floating(data)
    steps = np.diff(values)
    moving = steps[np.abs(steps) > 0]  # coarsely rounded readings repeat
    limit = spreads * robust_spread(moving) if moving.size else 0.0
    return np.where(np.abs(values - running_median(values, radius)) > limit, np.nan, values)
