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
    """Read each trace at t(τ), which flattens reflections. `velocity` is one number or v(τ).

    Samples with t / τ above `stretch` are muted.
    """
    tau, step = _clock(times)
    delay = np.reshape(offsets, (-1, 1)) * _slowness(velocity, tau.shape)
    arrival = np.sqrt(tau * tau + delay * delay)
    return Warp(np.where(arrival / stretch <= tau, (arrival - tau[0]) / step, np.nan))


@checked
def moveout_spray(offsets: Samples, times: Finite, velocity: Bound, *, degree: int = 1) -> Operator:
    """Make a gather from one zero-offset trace, by reading it at τ(t). The adjoint is a stack.

    Degree 0 takes the nearest sample, and 1 is linear.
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
    """Make a gather from a panel [velocity, τ]. The adjoint stacks it at each velocity."""
    distances = np.outer(np.asarray(offsets), np.ones(np.size(velocities)))
    return Hyperbolas(distances, times, np.reshape(velocities, (-1, 1)))


@checked
def diffraction(
    receivers: Finite, scatterers: Finite, times: Finite, velocity: Unbroken
) -> Hyperbolas:
    """Record an image [x, τ] of exploding points at the receivers' x. The adjoint is migration.

    Times are one-way, so halve the velocity for a zero-offset section. It is one number, v(τ) or
    v(x, τ).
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
