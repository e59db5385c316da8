"""Level kriging: the best estimate of dead traces that follows no dips.

Straight lines across a gap copy the noise of two traces, and are as strong in its middle as at its
edge. Here each band of frequencies has a covariance between traces, fitted to the live ones by
maximum likelihood. So noise is averaged over many traces, and what cannot be known fades to zero.
"""

import numpy as np

from helicoid.arrays import Array, Mask, Shape, settle, single
from helicoid.methods.basic.traces import fill_across, live_traces
from helicoid.methods.regularization.windows import from_windows, to_windows
from helicoid.operators.patches import Patches

DURATION, BANDS = 32, 6  # samples in a window of time, and bands of frequency
# By the number of axes of traces: how many along each share a covariance, and the patches' overlap.
PATCHES = {1: (100, 0.5), 2: (12, 0.25)}
ROUGH, SMOOTH = (1.5, 5, 20), (2, 6)  # traces: the ranges of exponential and Gaussian covariances
ROUNDS = 8
NOISE = 1e-3  # the least share of the power
STEP = 2.0**-16  # what LAPACK's results are rounded to, as their last bits vary with the CPU


def krige_level(data: Array) -> Array:
    """Fill a section or a volume. Missing samples in a live trace get straight lines."""
    live, filled = live_traces(data), fill_across(data)
    peak = float(np.abs(filled).max())
    if live.all() or not peak:
        return filled
    spectra = settle(to_windows(filled.astype(np.float64) / peak, DURATION)).astype(complex)
    # Each band has the same share of the amplitude spectrum.
    sizes = np.sqrt(np.sum(spectra[live].real ** 2 + spectra[live].imag ** 2, axis=(0, 1)))
    bands = (BANDS * (sizes.cumsum() - sizes / 2) / sizes.sum()).astype(int)
    width, overlap = PATCHES[live.ndim]
    patches = Patches(live.shape, [width] * live.ndim, overlap=overlap)
    shapes = _covariances(patches.patch_shape)
    tent, total, weight = patches.tent(), np.zeros_like(spectra), np.full(live.shape, 1e-30)
    for window in patches:
        known = live[window]
        if known.all() or not known.any():
            continue
        for band in np.unique(bands):
            chosen = np.flatnonzero(bands == band)
            along = slice(chosen[0], chosen[-1] + 1)
            given = np.ascontiguousarray(spectra[window][known, :, along]).view(np.float64)
            weights = tent[~known, None] * _weights(given, known.ravel(), shapes)
            total[window][~known, :, along] += np.tensordot(weights, given, 1).view(complex)
        weight[window] += tent
    traces = from_windows(total[~live] / weight[~live, None, None])[:, : data.shape[-1]]
    filled[~live] = peak * settle(traces).astype(np.float64)
    return filled


def _covariances(shape: Shape) -> Array:
    """[kind, trace, trace]: noise, a constant, several ranges, and in a volume each line's own."""
    places = np.indices(shape).reshape(len(shape), -1)
    distance = np.sqrt(np.sum(places**2, axis=0))
    kinds = [distance == 0, np.ones(distance.size), *(np.exp(-distance / each) for each in ROUGH)]
    kinds += [np.exp(-np.square(distance / each)) for each in SMOOTH]
    if len(shape) > 1:
        kinds += [np.exp(-distance / ROUGH[1]) * (along == distance) for along in places]
    lags = np.ravel_multi_index(tuple(np.abs(places[:, None] - places[..., None])), shape)
    return np.asarray(single(kinds).astype(np.float64)[:, lags])


def _weights(given: Array, known: Mask, shapes: Array) -> Array:
    """[dead trace, live trace], for the mixture K = Σ a B that best explains the covariance S.

    The likelihood is largest where tr(K⁻¹ B K⁻¹ S) = tr(K⁻¹ B) for each B, so each round scales a
    by the ratio of the two.
    """
    # The loudest windows would otherwise be the only ones that count.
    power = np.mean(given**2, axis=(0, 2), keepdims=True)
    rows = (given / np.sqrt(np.sqrt(power + 1e-30))).reshape(len(given), -1)
    observed = rows @ rows.T / (np.sum(rows**2) / len(rows) or 1)
    among, noise = shapes[:, known][:, :, known], NOISE * np.eye(len(rows))
    mixture = np.full(len(shapes), 1 / len(shapes))
    for _ in range(ROUNDS):
        inverse = np.linalg.inv(np.tensordot(mixture, among, 1) + noise)
        ratios = np.tensordot(among, inverse @ observed @ inverse) / np.tensordot(among, inverse)
        mixture = np.rint(mixture * ratios / STEP) * STEP
    covariance = np.tensordot(mixture, shapes[:, :, known], 1)
    weights = np.linalg.solve(covariance[known] + noise, covariance[~known].T).T
    return np.asarray(np.rint(weights / STEP) * STEP)
