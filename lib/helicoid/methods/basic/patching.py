"""Any function of arrays, applied in overlapping patches."""

from collections.abc import Callable

import numpy as np

from helicoid.arguments import Finite, Samples, checked
from helicoid.arrays import Array, as_floating
from helicoid.operators.patches import Patches


@checked
def apply_in_patches(function: Callable[..., Finite], patches: Patches, *walls: Samples) -> Array:
    """Apply a function in overlapping patches, and blend its results.

    Parameters
    ----------
    function : callable
        Takes a copy of one patch of each array. Its result has the shape of a patch, after any
        leading axes of its own.
    patches : Patches
        Where the patches lie.
    *walls : array_like
        One or more arrays, of the shape that the patches cover.

    Returns
    -------
    ndarray
        The results, blended with triangular weights. It is zero wherever no weight reaches.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.1.1.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import apply_in_patches
    >>> from helicoid.operators import Patches
    >>> apply_in_patches(np.negative, Patches(6, 4), np.arange(1.0, 7.0))
    array([-1., -2., -3., -4., -5., -6.])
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
