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


def at_breaks(residual: Field, blocks: Field, *, index: str = ":") -> float:
    """The RMS next to a fault or an unconformity, over that three or more samples from any.

    Only the part at `index` is measured.
    """
    residual, blocks = residual.window(index), blocks.window(index)
    near, far = _breaks(blocks.values, 3), ~_breaks(blocks.values, 7)
    return _rms(residual.values[near]) / _rms(residual.values[far])


def second_plane(result: Field, data: Field) -> float:
    """The correlation of the result's local RMS with the strength of the data's weaker direction.

    That strength is the root of the smaller eigenvalue of the data's structure tensor.
    """
    dx, dt = np.gradient(data.values.astype(float))
    xx, tt, xt = (ndimage.gaussian_filter(each, 6) for each in (dx * dx, dt * dt, dx * dt))
    weaker = np.sqrt(np.abs(xx + tt - np.hypot(xx - tt, 2 * xt)))
    level = np.sqrt(ndimage.gaussian_filter(result.values.astype(float) ** 2, 6))
    return np.corrcoef(weaker.ravel(), level.ravel())[0, 1]


if __name__ == "__main__":
    script(at_breaks, second_plane)
