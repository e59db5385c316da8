"""Velocity analysis: semblance, picks, and interval velocity from RMS velocity."""

from collections.abc import Callable

import numpy as np

from helicoid.arguments import Count, Finite, Gappy, Samples, Unbroken, checked, need_shape
from helicoid.arrays import Array, as_floating
from helicoid.operators.calculus import CausalIntegration
from helicoid.operators.elementary import Diagonal
from helicoid.operators.moveout import normal_moveout
from helicoid.operators.smoothing import RunningTriangle
from helicoid.solvers.directions import conjugate_directions
from helicoid.solvers.problem import Solution


@checked
def semblance(
    gather: Gappy,
    offsets: Samples,
    times: Finite,
    velocities: Unbroken,
    *,
    radius: int = 10,
    stretch: float = 1.5,
) -> Array:
    """Measure how well each velocity flattens a gather.

    With u the corrected traces, n their fold, and <> a smoothing in time::

        <(Σ u)²> / <n Σ u²>

    The fold counts as at least a quarter of the traces, because the few that a mute leaves would
    agree at any velocity.

    Parameters
    ----------
    gather : array_like
        As [trace, time]. Missing samples count as muted.
    offsets : array_like
        The distance from the source to each trace.
    times : array_like
        The time of each sample, evenly spaced.
    velocities : array_like
        Those to try, in the units of the offsets and times.
    radius : int, optional
        That of the triangle smoothing, in samples.
    stretch : float, optional
        Mute the samples that moveout stretches by more than this factor.

    Returns
    -------
    ndarray
        From 0 to 1, as [velocity, time].

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import semblance
    >>> from helicoid.synthetics import event
    >>> x = np.arange(0.0, 40.0, 4.0)
    >>> gather = event(np.hypot(30, x / 2), 60, 0.1).astype(float)
    >>> semblance(gather, x, np.arange(60.0), [1.0, 2.0, 4.0])[:, 30].round(1)
    array([0.2, 1. , 0.5])
    """
    need_shape(
        "the gather, for these offsets and times,", gather, (np.size(offsets), np.size(times))
    )
    data = np.nan_to_num(as_floating(gather))
    smooth, rows = RunningTriangle(data.shape[-1], radius), []
    for velocity in np.ravel(velocities):
        flat = normal_moveout(offsets, times, velocity, stretch=stretch) @ data.astype(np.float64)
        fold = np.maximum(np.count_nonzero(flat, axis=0), len(data) / 4)
        stacked = smooth @ np.square(flat.sum(axis=0))
        total = smooth @ (fold * np.square(flat).sum(axis=0))
        rows.append(stacked / np.where(total > 1e-9 * total.max(), total, np.inf))
    return np.clip(rows, 0, 1).astype(data.dtype)


@checked
def pick_ridge(scan: Finite, *, stiffness: float = 1.0, radius: int = 10) -> Array:
    """Pick the path through a scan, such as `semblance`, that gathers the greatest sum.

    The best path is found by dynamic programming, and then smoothed.

    Parameters
    ----------
    scan : array_like
        As [row, time].
    stiffness : float, optional
        A step of n rows costs this times n².
    radius : int, optional
        That of the smoothing, in samples.

    Returns
    -------
    ndarray
        The fractional row at each time.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import pick_ridge
    >>> pick_ridge(np.outer([0.0, 1.0, 0.0], np.ones(4)), radius=1)
    array([1., 1., 1., 1.])
    """
    scores = np.asarray(scan, np.float64)
    if scores.ndim != 2 or not np.isfinite(scores).all():
        raise ValueError("a scan needs two axes, velocity and time, and no missing samples")
    rows = np.arange(len(scores))
    cost, best, origins = stiffness * np.square(rows[:, None] - rows), scores[:, 0], []
    for column in scores.T[1:]:
        arriving = best - cost
        origins.append(arriving.argmax(axis=1))
        best = column + arriving[rows, origins[-1]]
    path = [best.argmax()]
    for origin in reversed(origins):
        path.append(origin[path[-1]])
    return RunningTriangle(len(path), radius) @ np.array(path[::-1], np.float64)


@checked
def rms_velocity(interval: Samples) -> Array:
    """The root mean square from the surface down to each sample of the last axis.

    ::

        rms[n]² = (v[1]² + ... + v[n]²) / n

    Parameters
    ----------
    interval : array_like
        The interval velocities v, evenly sampled in time.

    Returns
    -------
    ndarray
        The RMS velocities.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 5.4.

    Examples
    --------
    >>> from helicoid.methods import rms_velocity
    >>> rms_velocity([1.0, 7.0])
    array([1., 5.])
    """
    speed = np.asarray(interval, np.float64)
    return np.sqrt(np.cumsum(speed * speed, axis=-1) / np.arange(1, speed.shape[-1] + 1))


@checked
def interval_velocity(
    rms: Finite,
    quality: Finite = 1.0,
    *,
    epsilon: float,
    iterations: Count = 1000,
    solver: Callable[..., Solution] = conjugate_directions,
) -> Array:
    """Find interval velocities from RMS velocities, by a fit that bridges poor picks.

    Let u be the squared interval velocity, C causal integration and n the sample's number. With u =
    u[0] + C p and u[0] = rms[0]², the goals are::

        (quality / n) (C u - n rms²) ≈ 0,  ε p ≈ 0

    Parameters
    ----------
    rms : array_like
        The picks. Time is the last axis, and starts at the surface.
    quality : array_like, optional
        The weight of each pick.
    epsilon : float
        ε. A larger one gives a smoother result.
    iterations : int, optional
        The most iterations to run.
    solver : callable, optional
        Called as `conjugate_directions` is. One that keeps p sparse gives a blocky result.

    Returns
    -------
    ndarray
        The interval velocities, and zero where u comes out negative.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 5.4.

    Examples
    --------
    >>> from helicoid.methods import interval_velocity
    >>> interval_velocity([1.0, 5.0], epsilon=0.0)
    array([1., 7.])
    """
    picks = np.asarray(rms, np.float64)
    if not picks.ndim or not (picks > 0).all():
        raise ValueError("RMS velocities must be above zero; give poor ones a quality of zero")
    if np.shape(quality) not in ((), picks.shape):
        raise ValueError(f"the quality needs shape {picks.shape}, not {np.shape(quality)}")
    number = np.broadcast_to(np.arange(1.0, picks.shape[-1] + 1), picks.shape)
    integrate = CausalIntegration(picks.shape)
    solution = solver(
        integrate,
        number * picks * picks,
        iterations=iterations,
        weights=np.asarray(quality) / number,
        preconditioner=integrate @ Diagonal(number > 1),
        start=np.broadcast_to(np.square(picks[..., :1]), picks.shape).copy(),
        epsilon=epsilon,
    )
    return np.sqrt(np.maximum(solution.model, 0))
