"""Sorting, decimating and correcting this chapter's prestack data."""

import numpy as np

from helicoid.io import Axis, Field
from helicoid.methods import pick_ridge, semblance
from helicoid.operators import normal_moveout
from helicoid.programs import script
from helicoid.synthetics import twister_noise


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


def spreads(data: Field, *, middle: int, reach: int) -> Field:
    """The same from [receiver, shot, time], where shot s stands at receiver s + 1."""
    numbers = range(middle - 1, middle + 2)
    gathers = [data.values[shot + 1 - reach : shot + 2 + reach, shot] for shot in numbers]
    offset = Axis(-reach / 2, 0.5, "Half-offset", "shot intervals")
    return Field(gathers, (Axis(middle - 1, 1, "Shot"), offset, data.axes[2]))


if __name__ == "__main__":
    script(flatten, drop_shots, shots, spreads)
