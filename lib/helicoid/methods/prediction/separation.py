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
    """Split data into signal and noise, given a prediction-error filter for each.

    ::

        minimize ‖N (s - d)‖² + ε² ‖S s‖²  over the signal s

    Parameters
    ----------
    data : array_like
        d, with nothing missing.
    signal_filter : HelixFilter
        S.
    noise_filter : HelixFilter
        N.
    epsilon : float, optional
        ε. A larger one leaves more in the noise.
    iterations : int, optional
        The most iterations to run.
    precondition : bool, optional
        Use Claerbout's form: both filters run along the helix, s = p / S starts from zero, and the
        regularization is in data space. S must then be stable under division.

    Returns
    -------
    ndarray
        The signal s. The noise is d - s.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixFilter
    >>> from helicoid.methods import separate
    >>> smooth, rough = HelixFilter.from_array([1, -1]), HelixFilter.from_array([1, 1])
    >>> separate(5 + (-1.0) ** np.arange(40), smooth, rough)[18:22].round(2)
    array([5., 5., 5., 5.])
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
    """Split data into signal and noise, with both filters of `separate` learned from the data.

    Parameters
    ----------
    data : array_like
        The traces, with time last and nothing missing.
    signal_shape : int or tuple of int
        The box of the signal's filter. It spans one trace more than there are dips.
    noise_shape : int or tuple of int
        The box of the noise's filter. It is usually along time alone, so that noise is whatever
        does not carry from trace to trace.
    patch_shape : int or tuple of int, optional
        Learn the filters in patches of this shape. By default there is one patch.
    epsilon : float, optional
        As for `separate`.
    iterations : int, optional
        The most iterations to run.
    precondition : bool, optional
        As for `separate`.

    Returns
    -------
    ndarray
        The signal.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 9.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import separate_by_dip
    >>> from helicoid.synthetics import plane_wave
    >>> wave = plane_wave((12, 48), [1], 0.1, seed=0)
    >>> noise = 0.5 * np.random.default_rng(1).normal(size=wave.shape)
    >>> bool(np.std(separate_by_dip(wave + noise, (2, 3), (1, 1)) - wave) < np.std(noise))
    True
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
