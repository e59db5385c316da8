"""Signal and noise told apart by their prediction-error filters."""

import numpy as np

from helicoid.arguments import Count, Finite, checked
from helicoid.arrays import Array, ShapeLike, as_floating
from helicoid.helix.convolving import HelixConvolution, convolution
from helicoid.helix.division import HelixDivision
from helicoid.helix.filter import HelixFilter, causal_offsets
from helicoid.methods.basic.patching import apply_in_patches
from helicoid.methods.prediction.estimation import prediction_error_filter, two_way_error
from helicoid.operators.patches import Patches
from helicoid.solvers.directions import conjugate_directions


@checked
def separate(
    data: Finite,
    signal_filter: HelixFilter,
    noise_filter: HelixFilter,
    *,
    epsilon: float = 1.0,
    iterations: Count = 50,
    precondition: bool = False,
) -> Array:
    """The signal s that minimizes |N (s - d)|² + ε² |S s|². The noise is d - s.

    With `precondition` it is Claerbout's form: both filters run along the helix, s = p / S starts
    from zero, and the regularization is in data space. S must then be stable under division.
    """
    values = as_floating(data)
    if precondition:
        whiten = HelixConvolution(noise_filter, values.shape)
        return conjugate_directions(
            whiten,
            whiten @ values,
            iterations=iterations,
            preconditioner=HelixDivision(signal_filter, values.shape),
            epsilon=epsilon,
            data_space=True,
        ).model
    noise_error = convolution(noise_filter, values.shape, "zero")
    return conjugate_directions(
        noise_error,
        noise_error @ values,
        iterations=iterations,
        regularizer=two_way_error(signal_filter, values.shape)[0],
        epsilon=epsilon,
        start=values,
    ).model


@checked
def separate_by_dip(
    data: Finite,
    signal_shape: ShapeLike,
    noise_shape: ShapeLike,
    *,
    patch_shape: ShapeLike | None = None,
    epsilon: float = 1.0,
    iterations: Count = 50,
    precondition: bool = False,
) -> Array:
    """The signal, by `separate`, with both filters learned from the data of each patch.

    The signal's box spans one trace more than there are dips. The noise's is usually along time
    alone, which calls noise whatever does not carry from trace to trace.
    """
    values = as_floating(data)
    if np.isnan(values).any():
        raise ValueError("the data hold NaN; fill the gaps before separating")
    boxes = causal_offsets(signal_shape), causal_offsets(noise_shape)

    def signal_of(patch: Array) -> Array:
        signal, noise = (prediction_error_filter(patch, taps) for taps in boxes)
        return separate(
            patch, signal, noise, epsilon=epsilon, iterations=iterations, precondition=precondition
        )

    return apply_in_patches(signal_of, Patches(values.shape, patch_shape or values.shape), values)
