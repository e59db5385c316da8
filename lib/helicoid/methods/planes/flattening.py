"""Dips from finite differences in a sliding window, and the time shifts that flatten them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from helicoid.arguments import Finite, checked
from helicoid.arrays import Array, as_floating
from helicoid.methods.basic.unwrapping import integrate_gradient
from helicoid.operators.smoothing import RunningTriangle
from helicoid.operators.warping import Warp


class Dips(NamedTuple):
    """Arrays shaped like the data. Each value belongs half a sample on, in time and in space."""

    slope: Array
    """p, in samples per trace."""
    coherence: Array
    """From 0 to 1: how well one plane wave explains the window."""
    residual: Array
    """∂u/∂x + p ∂u/∂t."""


@checked
def windowed_dips(data: Finite, radii: int | Sequence[int], *, axis: int = -2) -> Dips:
    """Measure the local slope by finite differences, in a window about each sample.

    ::

        minimize ‖∂u/∂x + p ∂u/∂t‖²  over the slope p

    The derivatives share a 2 x 2 star, which is exact at slopes of 0 and ±1 and biased elsewhere.

    Parameters
    ----------
    data : array_like
        u, with time last and nothing missing.
    radii : int or sequence of int
        Those of the triangular window, in samples.
    axis : int, optional
        The axis of traces along which x runs.

    Returns
    -------
    Dips
        Three arrays like the data: `slope` in samples per trace, `coherence` from 0 to 1, and
        `residual`. Each value belongs half a sample on, in time and in space.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.1.6.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import windowed_dips
    >>> from helicoid.synthetics import event
    >>> wave = event(15 + np.arange(8), 40, 0.1).astype(float)
    >>> round(float(windowed_dips(wave, 4).slope[4, 19]), 2)
    1.0
    """
    u = as_floating(data)
    if u.ndim < 2 or np.iscomplexobj(u) or not np.isfinite(u).all():
        raise ValueError(
            "dips need data that are real traces side by side, with no missing samples"
        )
    axis = normalize_axis_index(axis, u.ndim)
    if axis == u.ndim - 1 or min(u.shape[axis], u.shape[-1]) < 2:
        raise ValueError("dips need two or more samples in time and along another axis")
    traces = np.moveaxis(u, axis, 0).astype(np.float64)
    rising = traces[1:, ..., 1:] - traces[:-1, ..., :-1]
    falling = traces[1:, ..., :-1] - traces[:-1, ..., 1:]
    widths = [(0, 1), *[(0, 0)] * (u.ndim - 2), (0, 1)]
    x, t = (
        np.moveaxis(np.pad(part / 2, widths, mode="edge"), 0, axis)
        for part in (rising + falling, rising - falling)
    )
    window = RunningTriangle(u.shape, radii)
    xx, xt, tt = window @ (x * x), window @ (x * t), window @ (t * t)
    floor = 1e-6 * np.mean(tt + xx) or 1.0  # gives dead zones a slope of zero
    slope = -xt / (tt + floor)
    coherence = np.abs(xt) / np.sqrt((xx + floor) * (tt + floor))
    return Dips(*(part.astype(u.dtype) for part in (slope, coherence, x + slope * t)))


@checked
def flatten(data: Finite, radii: int | Sequence[int], *, passes: int = 5) -> tuple[Array, Array]:
    """Shift each sample in time so that the events of a section or volume lie flat.

    Each pass measures the dips that remain and adds the shifts whose gradient fits them best
    (Lomask's method), which removes the bias of `windowed_dips`. Horizons end near their mean time.

    Parameters
    ----------
    data : array_like
        u, with time last and nothing missing.
    radii : int or sequence of int
        The window of `windowed_dips`, in samples.
    passes : int, optional
        How many times to measure the dips that remain.

    Returns
    -------
    flat : ndarray
        The flattened data, u(t + τ).
    shifts : ndarray
        τ, in samples.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.5.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import flatten
    >>> from helicoid.synthetics import event
    >>> flat, shifts = flatten(event(15 + np.arange(5), 40, 0.1).astype(float), 4)
    >>> flat.argmax(axis=1)
    array([17, 17, 17, 17, 17])
    """
    if passes < 1:
        raise ValueError(f"flattening needs at least one pass, not {passes}")
    flat = given = as_floating(data)
    if given.ndim < 2:
        raise ValueError(f"the data must be traces side by side, not of shape {given.shape}")
    clock, shifts = np.arange(given.shape[-1]), np.zeros(given.shape, given.dtype)
    for _ in range(passes):
        dips = [windowed_dips(flat, radii, axis=axis).slope for axis in range(given.ndim - 1)]
        more = integrate_gradient(dips)
        shifts = more + Warp(np.clip(clock + more, 0, clock[-1])) @ shifts
        flat = Warp(clock + shifts) @ given
    return flat, shifts
