"""Operators built on the hyperbola t² = τ² + x² / v².

Gathers are [trace, time]. `times` are evenly spaced, from zero or later, and are shared by model
and data. Any units will do if those of distance, time and velocity agree.
"""

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Bound, Finite, Samples, Unbroken, checked
from helicoid.arrays import Array, Shape
from helicoid.kernels.hyperbolas import sweep
from helicoid.operators.base import Operator
from helicoid.operators.spraying import Spray
from helicoid.operators.warping import Warp


@checked
def normal_moveout(
    offsets: Samples, times: Finite, velocity: Unbroken, *, stretch: float = np.inf
) -> Warp:
    """Normal moveout correction, which flattens the reflections of a gather.

    ::

        d(x, τ) = m(x, t),  with t² = τ² + x² / v²

    Parameters
    ----------
    offsets : array_like
        The distance from the source to each trace.
    times : array_like
        The time of each sample, evenly spaced from zero or later. The units of distance, time and
        velocity must agree.
    velocity : array_like
        v: one number, or one for each time τ.
    stretch : float, optional
        Mute the samples whose t / τ is above this.

    Returns
    -------
    Operator
        From a gather [trace, time] to the corrected gather.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.14.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import normal_moveout
    >>> gather = np.zeros((2, 8))
    >>> gather[0, 4] = gather[1, 5] = 1
    >>> (normal_moveout([0.0, 3.0], np.arange(8.0), 1.0) @ gather).argmax(axis=1)
    array([4, 4])
    """
    tau, step = _clock(times)
    delay = np.reshape(offsets, (-1, 1)) * _slowness(velocity, tau.shape)
    arrival = np.sqrt(tau * tau + delay * delay)
    return Warp(np.where(arrival / stretch <= tau, (arrival - tau[0]) / step, np.nan))


@checked
def moveout_spray(offsets: Samples, times: Finite, velocity: Bound, *, degree: int = 1) -> Operator:
    """Make a gather from one zero-offset trace. The adjoint is a stack.

    ::

        d(x, t) = m(τ),  with τ² = t² - x² / v²

    Parameters
    ----------
    offsets : array_like
        The distance from the source to each trace.
    times : array_like
        The time of each sample, evenly spaced from zero or later. The units of distance, time and
        velocity must agree.
    velocity : float
        v, one number.
    degree : int, optional
        0 takes the nearest sample, and 1 interpolates linearly.

    Returns
    -------
    Operator
        From a trace to a gather [trace, time].

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 2.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import moveout_spray
    >>> (moveout_spray([0.0, 3.0], np.arange(8.0), 1.0) @ np.eye(8)[4]).argmax(axis=1)
    array([4, 5])
    """
    arrival, step = _clock(times)
    delay = np.reshape(offsets, (-1, 1)) * _slowness(velocity, (1,))
    square = arrival * arrival - delay * delay
    tau = np.sqrt(np.where(square >= 0, square, np.nan))
    return Warp((tau - arrival[0]) / step, degree=degree) @ Spray(arrival.shape, tau.shape)


class Hyperbolas(Operator):
    """Spread model[k, τ] onto data trace i at t² = τ² + (distances[i, k] / velocity[k, τ])².

    The adjoint sums along the same curves. There are no amplitude weights and no antialiasing.
    """

    def __init__(self, distances: ArrayLike, times: ArrayLike, velocity: ArrayLike) -> None:
        self._distances = np.array(distances, np.float64, order="C")
        if self._distances.ndim != 2 or not np.isfinite(self._distances).all():
            raise ValueError("the distances must be finite, with a row for each data trace")
        tau, step = _clock(times)
        traces, sources = self._distances.shape
        super().__init__((sources, tau.size), (traces, tau.size))
        self._slowness, self._first = _slowness(velocity, self.model_shape) / step, tau[0] / step

    def forward(self, model: Array, out: Array) -> None:
        out.fill(0)
        sweep(self._distances, self._slowness, self._first, False, _parts(model), _parts(out))

    def adjoint(self, data: Array, out: Array) -> None:
        out.fill(0)
        sweep(self._distances, self._slowness, self._first, True, _parts(out), _parts(data))


@checked
def velocity_transform(offsets: Finite, times: Finite, velocities: Unbroken) -> Hyperbolas:
    """Make a gather from a panel of velocities. The adjoint stacks it at each velocity.

    Each sample (v, τ) of the panel is spread along the hyperbola::

        t² = τ² + x² / v²

    Parameters
    ----------
    offsets : array_like
        The distance from the source to each trace.
    times : array_like
        The time of each sample, evenly spaced from zero or later. The units of distance, time and
        velocity must agree.
    velocities : array_like
        The velocity of each row of the panel.

    Returns
    -------
    Operator
        From [velocity, τ] to [trace, time].

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import velocity_transform
    >>> velocity_transform([0.0, 1.0, 2.0], np.arange(8.0), [1.0, 2.0]).model_shape
    (2, 8)
    """
    distances = np.outer(np.asarray(offsets), np.ones(np.size(velocities)))
    return Hyperbolas(distances, times, np.reshape(velocities, (-1, 1)))


@checked
def diffraction(
    receivers: Finite, scatterers: Finite, times: Finite, velocity: Unbroken
) -> Hyperbolas:
    """Record the waves from an image of exploding points. The adjoint is migration.

    A point at (x, τ) reaches the receiver at r at the time::

        t² = τ² + (r - x)² / v²

    Parameters
    ----------
    receivers : array_like
        The position r of each trace.
    scatterers : array_like
        The position x of each row of the image.
    times : array_like
        The time of each sample, evenly spaced from zero or later. The units of distance, time and
        velocity must agree.
    velocity : array_like
        One number, v(τ) or v(x, τ). Times are one-way, so halve it for a zero-offset section.

    Returns
    -------
    Operator
        From [x, τ] to [receiver, time].

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 7.2.10.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import diffraction
    >>> (diffraction([0.0, 3.0], [0.0], np.arange(8.0), 1.0) @ np.eye(1, 8, 4)).argmax(axis=1)
    array([4, 5])
    """
    return Hyperbolas(np.reshape(receivers, (-1, 1)) - np.ravel(scatterers), times, velocity)


def _clock(times: ArrayLike) -> tuple[Array, float]:
    clock = np.asarray(times, np.float64)
    if clock.ndim != 1 or clock.size < 2 or not 0 <= clock[0] < clock[1]:
        raise ValueError("moveout needs two or more rising times, from zero or later")
    step = float(clock[-1] - clock[0]) / (clock.size - 1)
    if not np.allclose(np.diff(clock), step, rtol=1e-2, atol=0):
        raise ValueError("moveout needs evenly spaced times")
    return clock, step


def _slowness(velocity: ArrayLike, shape: Shape) -> Array:
    speed = np.asarray(velocity, np.float64)
    if not (speed > 0).all():
        raise ValueError("velocities must be above zero")
    try:
        return np.ascontiguousarray(np.broadcast_to(1 / speed, shape))
    except ValueError:
        raise ValueError(
            f"velocity values of shape {speed.shape} do not fit the times and traces, {shape}"
        ) from None


def _parts(values: Array) -> Array:
    return values.reshape(*values.shape, 1).view(values.real.dtype)
