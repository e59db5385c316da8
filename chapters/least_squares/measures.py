"""Numbers behind this chapter's claims."""

import numpy as np
from scipy import ndimage

from helicoid.io import Field
from helicoid.programs import script


def reach(correlation: Field, data: Field) -> float:
    """The last time lag above rounding, over the span of time in which the data are not zero."""
    lags = np.flatnonzero(np.abs(correlation.values).max(axis=0) > 1e-6)
    return lags[-1] / np.ptp(np.flatnonzero(data.values.any(axis=0)))


def _true_slopes(clock: Field, late: int, delay: int) -> tuple[np.ndarray, np.ndarray]:
    """The delay from each trace to the next, and where the event is strong.

    `clock` is the time since the onset, before one trace was made late.
    """
    since = clock.values.copy()
    since[late] -= delay
    return -np.diff(since, axis=0), (since[:-1] > 30) & (since[:-1] < 200)


def late_slope_error(slopes: Field, clock: Field, *, late: int, delay: int) -> float:
    """The RMS error of the slopes on both sides of the late trace."""
    true, on_event = _true_slopes(clock, late, delay)
    beside = slice(late - 1, late + 1)
    return np.sqrt(np.mean((slopes.values[:-1] - true)[beside][on_event[beside]] ** 2))


def biased_slope_error(
    slopes: Field, clock: Field, *, late: int, delay: int, period: float
) -> float:
    """The misfit to tan(ω p / 2) / tan(ω / 2), what 2 x 2 differences make of a slope p."""
    true, on_event = _true_slopes(clock, late, delay)
    biased = np.tan(np.pi * true[on_event] / period) / np.tan(np.pi / period)
    return np.linalg.norm(slopes.values[:-1][on_event] - biased) / np.linalg.norm(biased)


def warp_error(data: Field, shifts: Field, flat: Field) -> float:
    """The relative difference from each trace read at its shifted times, where it has them."""
    times = np.arange(data.shape[-1])
    traces, moves, results = (each.values.reshape(-1, times.size) for each in (data, shifts, flat))
    places = times + moves / data.axes[-1].step
    moved = np.array(
        [np.interp(at, times, trace) for at, trace in zip(places, traces, strict=True)]
    )
    inside = (places >= 0) & (places <= times[-1])
    return np.linalg.norm((results - moved)[inside]) / np.linalg.norm(moved[inside])


def outward_share(cube: Field, *, centre: list[float], within: float) -> float:
    """The share of the traces near a centre (x, y) at which events get later away from it."""
    along_y, along_x, along_time = np.gradient(cube.values)
    x, y = np.meshgrid(cube.coordinates(1) - centre[0], cube.coordinates(0) - centre[1])
    outward = -x * (along_x * along_time).sum(-1) - y * (along_y * along_time).sum(-1)
    return np.mean(outward[np.hypot(x, y) < within] > 0)


def paired_share(curl: Field) -> float:
    """The share of the non-zero curls that have one of the other sign among their 8 neighbours."""
    signs = np.rint(curl.values / (2 * np.pi))
    paired = ndimage.maximum_filter(signs, 3) - ndimage.minimum_filter(signs, 3) == 2
    return np.mean(paired[signs != 0])


if __name__ == "__main__":
    script(reach, late_slope_error, biased_slope_error, warp_error, outward_share, paired_share)
