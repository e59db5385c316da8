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
    """The share of the energy that stacks, from 0 to 1, as [velocity, time].

    Energies are averaged over a triangle of `radius` samples. The fold counts as at least a quarter
    of the traces, because the few that a mute leaves would agree at any velocity. Missing
    samples count as muted.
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
    """The row, at each time, of the path through [row, time] that gathers the greatest sum.

    A step of n rows costs `stiffness` n². The best path is found by dynamic programming, then
    smoothed over `radius` samples, so its rows are fractional.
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
    """The root mean square from the surface down to each sample of the last axis."""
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
    """Invert `rms_velocity`, as Dix did, but by a fit that bridges poor picks.

    With u the squared interval velocity, C causal integration and n the sample's number, the goals
    are (quality / n) (C u - n rms²) ≈ 0 and ε p ≈ 0, where u = u[0] + C p and u[0] = rms[0]².
    Time is the last axis and starts at the surface. Where u comes out negative the result is zero.

    `solver` is called as `conjugate_directions` is; one that keeps p sparse gives a blocky result.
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
