"""Steps on tables of x, y and value, in the order in which they were read."""

import numpy as np

from helicoid.io import Axis, Field
from helicoid.methods import track_derivative, track_numbers
from helicoid.operators import Matrix
from helicoid.programs import script
from helicoid.solvers import conjugate_directions


def _with_values(points: Field, values: np.ndarray) -> Field:
    return points.like(np.column_stack([points.values[:, :2], values]).astype(np.float32))


def sea_heights(ascending: Field, descending: Field) -> Field:
    """Both directions in one table, less the plane that fits best."""
    table = np.concatenate([ascending.values, descending.values], dtype=np.float64)
    table[table[:, 1] > -1, 2] = np.nan  # each file has a row of padding, at the equator
    points = Field(table, label=ascending.label, unit=ascending.unit)
    known = ~np.isnan(table[:, 2])
    plane = Matrix(np.column_stack([table[:, :2] - table[:, :2].mean(axis=0), np.ones(len(table))]))
    fit = conjugate_directions(plane, table[:, 2], iterations=6, weights=known)
    return _with_values(points, table[:, 2] - plane @ fit.model)


def part(points: Field, parts: Field, *, row: int) -> Field:
    """The same places, with one row of the parts that `invert-tracks` writes as their values."""
    return _with_values(points, parts.values[row])


def shift_tracks(points: Field, *, scale: float, seed: int) -> Field:
    """Add a random constant to each track."""
    track = track_numbers(points.values[:, :2])
    shifts = scale * np.random.default_rng(seed).standard_normal(track[-1] + 1)
    return _with_values(points, points.values[:, 2] + shifts[track])


def withhold_tracks(points: Field, *, every: int) -> Field:
    """Mark one track in so many as missing."""
    withheld = track_numbers(points.values[:, :2]) % every == every // 2
    return _with_values(points, np.where(withheld, np.nan, points.values[:, 2]))


def differentiate(points: Field) -> Field:
    """W d/dt, with NaN where the weight W is zero."""
    known = ~np.isnan(points.values[:, 2])
    derivative = track_derivative(points.values[:, :2], known)
    counted = derivative @ np.arange(len(known), dtype=np.float64) != 0
    steps = derivative @ np.nan_to_num(points.values[:, 2])
    return _with_values(points, np.where(counted, steps, np.nan))


def strips(points: Field, *, count: int) -> Field:
    """Cut the one long signal into strips of equal length; the last ends in zeros."""
    values = np.nan_to_num(points.values[:, 2])
    rows = np.pad(values, (0, -len(values) % count)).reshape(count, -1)
    return Field(rows, [Axis(1, 1, "Strip"), Axis(label="Reading")], points.label, points.unit)


if __name__ == "__main__":
    script(sea_heights, part, shift_tracks, withhold_tracks, differentiate, strips)
