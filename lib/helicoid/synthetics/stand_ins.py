"""Generators of data that look like the real sets, for building with no network."""

import numpy as np

from helicoid.arrays import Array, Shape, single
from helicoid.operators.interpolation import Interpolation
from helicoid.operators.smoothing import RunningTriangle


def terrain(shape: Shape, seed: int) -> Array:
    """Hills at every scale, from 0 to 1."""
    random, total = np.random.default_rng(seed), np.zeros(shape)
    radius = max(max(shape) // 4, 2)
    while radius > 1:
        layer = RunningTriangle(shape, radius) @ random.standard_normal(shape)
        total += radius * layer / layer.std()
        radius //= 2
    return _unit_range(total)


def texture(shape: Shape, seed: int) -> Array:
    """Wandering, slanted stripes with a grain, from 0 to 1."""
    random = np.random.default_rng(seed)
    phase = sum(random.uniform(0.2, 0.8) * index for index in np.indices(shape))
    stripes = single(np.sin(phase + 12.0 * terrain(shape, seed)))
    return _unit_range(stripes + 0.3 * random.standard_normal(shape))


def seismic(shape: Shape, seed: int) -> Array:
    """Band-limited traces, time last, with two crossing sets of curved events; the peak is 1."""
    random, samples = np.random.default_rng(seed), shape[-1]
    grid = np.indices(shape, np.float64)
    offsets = list(zip(grid[:-1], shape, strict=False))
    total = 0.003 * random.standard_normal(shape)
    for strength, dip in ((1.0, 0.8), (0.5, -0.5)):
        length = samples + 2 * sum(shape[:-1])
        spikes = random.standard_normal(length + 2) * (random.random(length + 2) < 0.15)
        smooth = RunningTriangle(length + 2, 3)
        trace = np.diff(smooth @ (smooth @ spikes), 2)
        moveout = sum(dip * index * index / size for index, size in offsets)
        times = (grid[-1] + sum(shape[:-1]) - moveout).reshape(-1)
        total += strength * (Interpolation(times, length, degree=3) @ trace).reshape(shape)
    return single(total / np.abs(total).max())


def interferogram(shape: Shape, seed: int) -> Array:
    """Complex samples whose phase wraps around made hills, with noise."""
    phase = 40.0 * (RunningTriangle(shape, 12) @ terrain(shape, seed).astype(np.float64))
    real, imaginary = 0.5 * np.random.default_rng(seed).standard_normal((2, *shape))
    return single(single(np.exp(1j * phase)) + (real + 1j * imaginary))


def survey(surface: Array, count: int, slant: float | None, seed: int) -> tuple[Array, Array]:
    """Positions, in samples, and values of points on a map.

    They lie along parallel tracks with the given slant, or anywhere if there is none. Scattered
    points come in the same order for any count, so a small survey is part of a larger one.
    """
    if slant is None:
        shares = np.random.default_rng(seed).random((count, 2))
    else:
        tracks = int(np.sqrt(count) / 3) + 1
        track, north = np.divmod(np.arange(count) * tracks / count, 1.0)
        shares = np.column_stack([north, (track / tracks + slant * north) % 1.0])
    positions = shares * (np.array(surface.shape) - 1)
    return positions, Interpolation(positions, surface.shape) @ surface


def _unit_range(values: Array) -> Array:
    return single((values - values.min()) / (np.ptp(values) or 1.0))
