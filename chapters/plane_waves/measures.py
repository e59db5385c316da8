"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage

from helicoid.arrays import Array, Mask
from helicoid.io import Field
from helicoid.programs import script


def _breaks(blocks: Array, width: int) -> Mask:
    """Where a box of this width holds more than one block."""
    return ndimage.maximum_filter(blocks, width) != ndimage.minimum_filter(blocks, width)


def _rms(values: Array) -> float:
    return float((values.astype(float) ** 2).mean() ** 0.5)


def at_breaks(residual: Field, blocks: Field) -> float:
    """The RMS next to a fault or an unconformity, over that three or more samples from any."""
    near, far = _breaks(blocks.values, 3), ~_breaks(blocks.values, 7)
    return _rms(residual.values[near]) / _rms(residual.values[far])


def at_crossings(residual: Field, data: Field) -> float:
    """The share of energy left in the least planar quarter of a section, over that in the most.

    Planarity is the eigenvalues' difference over their sum, for the data's structure tensor.
    """
    dx, dt = np.gradient(data.values.astype(float))
    xx, tt, xt = (ndimage.gaussian_filter(each, 6) for each in (dx * dx, dt * dt, dx * dt))
    planarity = np.hypot(xx - tt, 2 * xt) / (xx + tt)
    low, high = np.percentile(planarity, [25, 75])
    crossed, plane = (
        _rms(residual.values[part]) / _rms(data.values[part])
        for part in (planarity <= low, planarity >= high)
    )
    return (crossed / plane) ** 2


if __name__ == "__main__":
    script(at_breaks, at_crossings)
