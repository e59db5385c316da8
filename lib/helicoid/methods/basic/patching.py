"""Any function of arrays, applied in overlapping patches."""

from collections.abc import Callable

import numpy as np

from helicoid.arguments import Finite, Samples, checked
from helicoid.arrays import Array, as_floating
from helicoid.operators.patches import Patches


@checked
def apply_in_patches(function: Callable[..., Finite], patches: Patches, *walls: Samples) -> Array:
    """Call `function` on a copy of each patch of the walls, and blend its results with tents.

    A result has the shape of a patch, after any leading axes of its own. The output is zero
    wherever no tent reaches.
    """
    arrays = [as_floating(wall) for wall in walls]
    if {array.shape for array in arrays} != {patches.shape}:
        raise ValueError(f"these patches need one or more walls: arrays of shape {patches.shape}")
    total: Array = np.empty(0)
    axes = len(patches.shape)
    for window in patches:
        result = as_floating(function(*(array[window].copy() for array in arrays)))
        if result.shape[-axes:] != patches.patch_shape:
            raise ValueError(f"a patch of shape {patches.patch_shape} came back as {result.shape}")
        if not total.size:
            total = np.zeros(result.shape[:-axes] + patches.shape, result.dtype)
        weights = patches.weights(window).astype(total.real.dtype)
        total[(slice(None),) * (result.ndim - axes) + window] += (
            np.where(weights > 0, result, 0) * weights
        )
    return total
