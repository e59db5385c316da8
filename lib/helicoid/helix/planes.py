"""Minimum-phase filters that destroy a plane wave, so that dividing by them builds one.

After Fomel, "Three-dimensional seismic data regularization". Each is the Wilson-Burg factor of the
autocorrelation of a destructor, which may have several outputs.
"""

from collections.abc import Sequence

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array
from helicoid.helix.factoring import wilson_burg
from helicoid.helix.filter import HelixFilter, causal_offsets
from helicoid.operators.destruction import shift_taps
from helicoid.operators.interpolation import spline_derivative

# Taps that a factor gets beyond its autocorrelation, on the faster axes. A short tail makes the
# response lopsided, but steering filters change at every sample and must be cheap.
PLANE_TAIL, STEERING_TAIL = 10, 5


@checked
def plane_wave_filter(
    slopes: Sequence[float], *, points: int = 3, damping: float = 1e-3
) -> HelixFilter:
    """A minimum-phase filter that destroys a plane wave, so that dividing by it builds one.

    With Cₓ the destructor along each axis of traces, the filter C obeys::

        C* C = Σ Cₓ* Cₓ

    Parameters
    ----------
    slopes : sequence of float
        One for each axis but time, in samples per trace.
    points : int, optional
        The length of the destructors. They follow slopes up to ``points - 1``.
    damping : float, optional
        The share added at zero lag. The smaller it is, the farther the wave reaches.

    Returns
    -------
    HelixFilter
        C, with time as its last axis.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Factorizing plane waves".

    Examples
    --------
    >>> from helicoid.helix import plane_wave_filter
    >>> plane_wave_filter([0.5]).ndim
    2
    """
    if len(slopes) not in (1, 2):
        raise ValueError(f"a plane wave has one slope in 2-D and two in 3-D, not {len(slopes)}")
    if not all(abs(slope) <= points - 1 for slope in slopes):
        raise ValueError(f"a filter of {points} points follows slopes up to {points - 1}")
    centre = np.array([1] * len(slopes) + [points - 1])
    box = np.zeros(2 * centre + 1)
    for axis, slope in enumerate(slopes):
        taps = shift_taps(slope, points)
        pair = np.moveaxis(np.array([taps[::-1], -taps], ndmin=box.ndim), -2, axis)
        part = HelixFilter.from_array(pair).autocorrelation()
        box[tuple((part.offsets + centre).T)] += part.coefficients
    return _factor(box, PLANE_TAIL, damping)


@checked
def steering_filter(
    direction: Sequence[float], *, degree: int = 3, across: float = 0.0, damping: float = 1e-3
) -> HelixFilter:
    """A 2-D filter on B-spline coefficients that measures the spline's change along a direction.

    With u the unit vector along `direction`, and v normal to it, the energy of its output is::

        ∫ (∂ᵤ m)² + across (∂ᵥ m)² + damping m²

    Parameters
    ----------
    direction : sequence of float
        Two numbers. A wave of slope s has the direction (1, s).
    degree : int, optional
        The degree of the B-spline.
    across : float, optional
        The weight of change across the direction. With 1, this is the factor of the Laplacian.
    damping : float, optional
        The weight of the spline's own size, above zero.

    Returns
    -------
    HelixFilter
        A minimum-phase filter.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Plane-wave destruction and B-splines".

    Examples
    --------
    >>> from helicoid.helix import steering_filter
    >>> steering_filter([1.0, 0.5], degree=1).ndim
    2
    """
    if len(direction) != 2 or not any(direction):
        raise ValueError("a steering filter is 2-D, and needs a direction that is not zero")
    if degree < 1 or across < 0 or damping <= 0:
        raise ValueError("steering needs a degree of 1 or more, across ≥ 0 and damping > 0")
    a, b = direction
    aa, ab, bb = np.array([a * a, a * b, b * b]) / (a * a + b * b)
    # Two shifted splines of degree n overlap by the spline of degree 2n + 1, or its derivatives.
    mass, slope, bend = (spline_derivative(2 * degree + 1, order) for order in range(3))
    box = (
        damping * np.outer(mass, mass)
        - (aa + across * bb) * np.outer(bend, mass)
        - (bb + across * aa) * np.outer(mass, bend)
        - 2 * (1 - across) * ab * np.outer(slope, slope)
    )
    return _factor(box, STEERING_TAIL, 0.0)


def _factor(box: Array, tail: int, damping: float) -> HelixFilter:
    half = np.array(box.shape) // 2
    centre = [0, *(half[1:] + tail).tolist()]
    offsets = causal_offsets([half[0] + 1, *(2 * size + 1 for size in centre[1:])], centre)
    autocorrelation = HelixFilter(np.argwhere(np.ones(box.shape)) - half, box.ravel())
    return wilson_burg(autocorrelation, offsets, damping=damping, iterations=20)
