"""Sorting, decimating and correcting this chapter's prestack data."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.methods import pick_ridge, semblance
from helicoid.operators import normal_moveout
from helicoid.programs import script
from helicoid.synthetics import ricker, twister_noise


def flatten(shots: Field, *, slowest: float, step: float) -> Field:
    """Normal moveout on three shots, at velocities picked from the semblance of the outer two."""
    offsets, times = 2 * shots.coordinates(1), shots.coordinates(2)
    velocities = slowest + step * np.arange(120)
    scan = sum(semblance(shot, offsets, times, velocities, stretch=2) for shot in shots.values[::2])
    picks = slowest + step * pick_ridge(scan, stiffness=0.1, radius=35)
    moveout = normal_moveout(offsets, times, picks, stretch=2)
    return shots.like(np.stack([moveout @ shot for shot in shots.values]))


def drop_shots(data: Field, *, share: float, seed: int) -> Field:
    """Withhold a share of the shots of [half-offset, midpoint, time]. A shot is at y - h."""
    h, y = np.indices(data.shape[:2])
    shot = y - h + len(h) - 1
    gone = twister_noise(shot.max() + 1, seed, uniform=True) <= share
    return data.like(np.where(gone[shot][..., None], np.nan, data.values))


def shots(data: Field, *, middle: int) -> Field:
    """Three shots in a row, as [shot, half-offset, time], from [half-offset, midpoint, time]."""
    h, (offset, midpoint, time) = np.arange(data.shape[0]), data.axes
    gathers = [data.values[h, shot + h] for shot in range(middle - 1, middle + 2)]
    first = Axis(data.coordinates(1)[middle - 1], midpoint.step, "Shot", midpoint.unit)
    return Field(gathers, (first, offset, time))


def streamers(data: Field, *, middle: int, receivers: list[int], interval: float) -> Field:
    """The same from [receiver, shot, time], where shot s stands at receiver s + 1.

    `receivers` is the range kept, counted from the shot, and `interval` their spacing in km.
    """
    (near, far), numbers = receivers, range(middle - 1, middle + 2)
    gathers = [data.values[shot + 1 + near : shot + 1 + far, shot] for shot in numbers]
    offset = Axis(near * interval / 2, interval / 2, "Half-offset", "km")
    return Field(gathers, (Axis(-interval, interval, "Shot", "km"), offset, data.axes[2]))


def add_diffractions(shots: Field, *, apexes: list[float], velocity: float) -> Field:
    """Add 25 Hz diffractions, at pairs of position and time, about as strong as late events."""
    source, half_offset, time = np.meshgrid(*map(shots.coordinates, range(3)), indexing="ij")
    strength = 0.7 * np.abs(shots.values[..., shots.shape[2] // 2 :]).max()
    values = shots.values.astype(np.float64)
    for position, apex in np.reshape(apexes, (-1, 2)):
        down, up = (
            np.hypot(apex / 2, (end - position) / velocity)
            for end in (source, source + 2 * half_offset)
        )
        values += strength * ricker(time - down - up, 25)
    return shots.like(single(values))


def midpoint_average(shots: Field) -> Field:
    """The middle of three shots, as the mean of the other two at each of its midpoints."""
    before, _, after = np.pad(shots.values, [(0, 0), (1, 1), (0, 0)], constant_values=np.nan)
    middle = np.nanmean([before[2:], after[:-2]], axis=0)
    return shots.like(np.stack([shots.values[0], middle, shots.values[2]]))


if __name__ == "__main__":
    script(flatten, drop_shots, shots, streamers, add_diffractions, midpoint_average)
