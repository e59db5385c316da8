"""Putting back the sharp anomalies that a map of one smoothness rounds off."""

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Field
from helicoid.methods.gridding.finished import sample
from helicoid.methods.gridding.neighbours import nearest_to, tree_of
from helicoid.methods.gridding.screening import CHUNK, Screening

NEAREST = 8  # readings, whose misfits are blended at a node
MISSED = 3.0  # times the noise, beyond which the map has lost a peak


def restore_peaks(
    maps: Array, places: Array, values: Array, screening: Screening, aspect: float
) -> Array:
    """Add to a stack of maps what the first one misses around each peak, and return those peaks.

    The misfits are spread by Shepard's method with the weights of Franke and Little, which is local
    and cannot overshoot. They fade out towards the last of the readings around the peak.
    """
    if not len(screening.peaks):
        return np.zeros(0, int)
    rows, around = np.unique(screening.peaks, return_inverse=True)
    around, near = around.reshape(screening.peaks.shape), places[rows]
    misfits = values[rows] - sample(Field(maps[0]), near[:, 1], near[:, 0])
    misfits[screening.wild[rows]] = np.nan
    lost = around[np.abs(misfits[around[:, 0]]) > MISSED * screening.noise]
    if not len(lost):
        return np.zeros(0, int)
    scale = np.array([1, aspect])
    shares = _shares(maps.shape[1:], near[lost[:, 0]], near[lost[:, -1]], scale)
    known = np.flatnonzero(~np.isnan(misfits))
    tree, nodes = tree_of(near[known] * scale), np.argwhere(shares)
    ranks = list(range(1, min(NEAREST + 1, len(known)) + 1))
    for start in range(0, len(nodes), CHUNK):
        part = nodes[start : start + CHUNK]
        distances, nearest = nearest_to(part * scale, tree, ranks)
        distances = np.maximum(distances, 1e-9)
        weights = np.square(1 / distances - 0.999 / distances[:, -1:])
        blend = (weights * misfits[known[nearest]]).sum(axis=1) / weights.sum(axis=1)
        maps[:, part[:, 0], part[:, 1]] += shares[part[:, 0], part[:, 1]] * blend
    return np.asarray(rows[lost[:, 0]])


def _shares(shape: tuple[int, ...], tops: Array, rims: Array, scale: Array) -> Array:
    """At each node: 1 within half the way from a top to its rim, and 0 beyond every rim."""
    shares = np.zeros(shape, np.float32)
    reaches = np.maximum(np.sqrt(np.square((rims - tops) * scale).sum(axis=1)), 1e-9)
    for top, reach in zip(tops, reaches, strict=True):
        low = np.ceil(top - reach / scale).astype(int).clip(0, shape)
        high = np.floor(top + reach / scale + 1).astype(int).clip(low, shape)
        down, across = ((np.arange(low[k], high[k]) - top[k]) * scale[k] for k in range(2))
        rise = np.clip(2 - 2 * np.sqrt(np.square(down)[:, None] + np.square(across)) / reach, 0, 1)
        window = shares[low[0] : high[0], low[1] : high[1]]
        np.maximum(window, rise * rise * (3 - 2 * rise), out=window)
    return shares
