"""The local monoplane annihilator (Claerbout, Image Estimation by Example, chapter 10)."""

import numpy as np

from helicoid.arguments import Gappy, checked
from helicoid.arrays import Array, ShapeLike, as_floating
from helicoid.helix.filter import causal_offsets, unit_taps
from helicoid.methods.prediction.deconvolution import deconvolve_in_patches


@checked
def annihilate_monoplanes(
    data: Gappy, patch_shape: ShapeLike, *, length: int = 5, whiten: bool = False
) -> Array:
    """Remove the best-fitting plane wave in each patch, which brings out faults and crossing dips.

    Each trace is predicted from the one before it, which can cancel one plane but never two.

    Parameters
    ----------
    data : array_like
        The samples, with time last. NaN marks a missing one.
    patch_shape : int or tuple of int
        The shape of a patch.
    length : int, optional
        The number of samples of the trace before that are used.
    whiten : bool, optional
        Also use the trace's own past: the textbook's filter 10.2 in place of 10.1.

    Returns
    -------
    ndarray
        The prediction error along each axis of traces, stacked on a new first axis. It is zero
        where the filter meets an edge, and NaN stays NaN.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 10.3.

    Examples
    --------
    >>> from helicoid.methods import annihilate_monoplanes
    >>> from helicoid.synthetics import plane_wave
    >>> wave = plane_wave((8, 40), [1], 0.1, seed=0).astype(float)
    >>> bool(abs(annihilate_monoplanes(wave, (8, 40))).max() < 0.01)
    True
    """
    values = as_floating(data)
    if values.ndim < 2 or length < 1:
        raise ValueError("the data must be traces, time last, and the filter's length 1 or more")
    known, components = ~np.isnan(values), []
    for axis in range(values.ndim - 1):
        box = [*(1 + (each == axis) for each in range(values.ndim - 1)), length]
        offsets = causal_offsets(box)
        if not whiten:
            offsets = offsets[(offsets[:, axis] == 1) | ~offsets.any(axis=1)]
        valid = unit_taps(offsets).valid_outputs(known)
        components.append(deconvolve_in_patches(values, offsets, patch_shape) * valid)
    return np.array(components)
