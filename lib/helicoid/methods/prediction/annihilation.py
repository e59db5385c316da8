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
    """Remove the best-fitting plane in each patch. Gives [axis of traces, *data.shape], time last.

    Each component is the error of predicting a trace from `length` samples of the one before it,
    which can cancel one plane but never two. `whiten` also uses the trace's own past (filter 10.2
    in place of 10.1). The output is zero where the filter meets an edge, and NaN stays NaN.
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
