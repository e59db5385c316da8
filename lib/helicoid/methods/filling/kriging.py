"""Improving restored traces by kriging, with covariances that are learned from the first fill.

Time is last. It is cut into overlapping windows, and each frequency of each window is a complex
field over the traces. In a patch of that field, the first fill gives the spatial spectrum, and so a
covariance. The dead traces become the best linear estimate from the live ones under it.

A filter takes the live traces as exact. Kriging allows for noise in them, and for more of it in a
trace that its neighbours fail to predict. It cannot undo aliasing: the first fill must do that.

In silent zones, the last bits of NumPy's complex products and angles decide phases, and they vary
with the CPU. So `steady` kriging does without them. The plain kind stays for locked results.
"""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import accumulate
from operator import call

import numpy as np
from scipy import fft, ndimage

from helicoid.arrays import Array, Mask, settle, single
from helicoid.kernels.kriging import krige
from helicoid.kernels.threads import in_parts, in_threads
from helicoid.methods.regularization.windows import from_windows, to_windows
from helicoid.operators.patches import Patches
from helicoid.operators.smoothing import RunningTriangle
from helicoid.operators.vectors import product

# The most traces in a patch: along one axis, in all, and live. The cost goes as the last cubed.
WIDEST, MOST, MOST_LIVE = 32, 200, 64
REACH = 4  # traces; farther than this from a live one, the first fill stays
ROUNDS = 2
FEWEST = 16  # frequencies, for their spectra to be smoothed over
NOISE = 0.004  # of the local power, in every live trace
DISTRUST = 0.15  # the share of a live trace's misfit to its neighbours that counts as more noise
TINY = 1e-30


def krige_traces(filled: Array, live: Mask, faint: float = 0.0, *, steady: bool = False) -> Array:
    """Estimate again the traces of `filled` that are not `live`. The others keep their bits.

    The highest frequencies stay as they are, as far as they hold the share `faint` of the power.
    """
    if filled.ndim < 2 or np.iscomplexobj(filled):
        raise ValueError(f"kriging needs real traces, not {filled.dtype} of shape {filled.shape}")
    wanted = ~live & (ndimage.distance_transform_cdt(~live) <= REACH)
    peak = float(np.abs(filled).max())
    if not (live.any() and wanted.any() and peak):
        return filled

    def spectra_of(traces: Array) -> Array:
        return settle(to_windows(traces)).astype(complex) if steady else to_windows(traces)

    spectra = spectra_of(filled.astype(np.float64) / peak)
    band = spectra[..., : _loud_frequencies(spectra[live], faint) if faint else None]
    noise = np.full(band.shape, NOISE)
    for _ in range(ROUNDS):
        estimates, misfit = _krige_windows(np.ascontiguousarray(band), live, noise, steady)
        band[wanted] = estimates[wanted]
        traces = from_windows(spectra[wanted])[:, : filled.shape[-1]]
        spectra[wanted], noise = spectra_of(traces), NOISE + DISTRUST * misfit
    result = filled.copy()
    result[wanted] = peak * (settle if steady else single)(traces).astype(np.float64)
    return result


def _loud_frequencies(spectra: Array, faint: float) -> int:
    below = _power(spectra).sum(axis=(0, 1)).cumsum()
    return max(int(below.searchsorted((1 - faint) * below[-1])) + 1, FEWEST)


def _krige_windows(spectra: Array, live: Mask, noise: Array, steady: bool) -> tuple[Array, Array]:
    """Estimates of the dead traces, and the share of each live one's power that defies the rest."""
    traces = min(MOST, MOST_LIVE / live.mean())
    width = min(max(round(traces ** (1 / live.ndim)), 3), WIDEST)
    patches = Patches(live.shape, [width] * live.ndim, overlap=0.75 if live.ndim == 1 else 0.5)
    steps = [partial(_turns, spectra, axis, steady) for axis in range(live.ndim)]
    tent, (levels, *turns) = patches.tent(), in_threads(call, [partial(_levels, spectra), *steps])
    bells = [np.sin(np.pi * np.arange(1, n + 1) / (n + 1)) ** 0.7 for n in tent.shape]
    taper = reduce(np.multiply.outer, [single(b).astype(float) if steady else b for b in bells])
    # The tiny start leaves a trace as it is, if no patch around it has a live one.
    estimates, weights = TINY * spectra, np.full(live.shape, TINY)
    missed, offered = np.zeros(spectra.shape), np.zeros(spectra.shape)

    def solve(window: tuple[slice, ...]) -> tuple[Array, Array, Array, Array]:
        # Taking out the main event's amplitude and curvature leaves a field that is stationary.
        trend = levels[window] * _phase([each[window] for each in turns], steady)
        return trend, *_krige_patch(spectra[window] / trend, live[window], noise[window], taper)

    windows = [window for window in patches if live[window].any() and not live[window].all()]
    solved = zip(windows, in_threads(solve, windows), strict=True)
    for window, (trend, found, errors, variance) in solved:
        known = live[window]
        scale = tent[~known, None, None] * trend[~known]
        estimates[window][~known] += product(scale, found) if steady else scale * found
        weights[window] += tent
        share = tent[known, None, None] * levels[window][known] ** 2
        missed[window][known] += share * _power(errors)
        offered[window][known] += share * variance
    misfit, usual = in_threads(partial(_smooth, windows=5, frequencies=7), (missed, offered))
    misfit /= np.abs(usual) + TINY
    return estimates / weights[..., None, None], np.abs(misfit)


def _krige_patch(
    patch: Array, known: Mask, noise: Array, taper: Array
) -> tuple[Array, Array, Array]:
    """The estimates, the errors of the known traces when each is left out, and the variance."""
    axes, sizes = tuple(range(known.ndim)), [fft.next_fast_len(2 * n - 1) for n in known.shape]
    spectrum = _power(fft.fftn(taper[..., None, None] * patch, sizes, axes))
    spectrum = np.abs(_smooth(spectrum, frequencies=4)) + TINY
    power = spectrum.mean(axes)
    correlation = fft.ifftn(spectrum / power, axes=axes)
    places = np.concatenate([np.argwhere(known), np.argwhere(~known)]).T
    lags = np.ravel_multi_index(tuple(places[..., None] - places[:, None]), sizes, mode="wrap")
    data, estimates = patch[known], patch[~known]
    errors = np.empty_like(data)
    arrays = (correlation, noise[known], data, estimates, errors)
    table, variances, given, found, missed = (each.reshape(-1, power.size) for each in arrays)
    work = partial(krige, lags, table, variances, given, found, missed)
    in_parts(work, power.size, power.size * len(data) ** 3)
    return estimates, errors, power / np.sum(taper**2)


def _levels(spectra: Array) -> Array:
    """The local amplitude, kept above a thirtieth of its RMS over all traces."""
    power = np.abs(_smooth(_power(spectra), traces=8, frequencies=10))
    return np.asarray(np.sqrt(power + 1e-3 * power.mean(tuple(range(power.ndim - 2))) + TINY))


def _turns(spectra: Array, axis: int, steady: bool) -> Array:
    """Numbers whose angles are the local steps of phase from trace to trace along an axis."""
    if steady:
        steps = product(spectra, np.roll(spectra, 1, axis).conj())
    else:  # as one expression: NumPy may reuse its temporary, which decides the last bit
        steps = spectra * np.roll(spectra, 1, axis).conj()
    np.moveaxis(steps, axis, 0)[0] = 0
    return _smooth(steps, traces=15, frequencies=7)


def _phase(turns: Sequence[Array], steady: bool) -> Array:
    """The unit field that turns along each axis of a patch as `turns` do on average."""
    axes = set(range(len(turns)))
    means = (each.sum(tuple(axes - {axis}), keepdims=True) for axis, each in enumerate(turns))
    if steady:
        return reduce(product, (_turned(mean, axis) for axis, mean in enumerate(means)))
    return reduce(
        np.multiply, (np.exp(1j * np.angle(mean).cumsum(axis)) for axis, mean in enumerate(means))
    )


def _turned(steps: Array, axis: int) -> Array:
    """The running product along an axis of the steps, each scaled to a size of 1."""
    size = np.sqrt(_power(steps))
    units = np.where(size > TINY**4, steps / np.maximum(size, TINY**4), 1)
    rows: list[Array] = list(np.moveaxis(units, axis, 0))
    rows = list(accumulate(rows, product))
    return np.stack(rows, axis)


def _smooth(values: Array, *, traces: int = 1, windows: int = 1, frequencies: int = 1) -> Array:
    radii = [*[traces] * (values.ndim - 2), windows, frequencies]
    return np.asarray(RunningTriangle(values.shape, radii) @ values)


def _power(values: Array) -> Array:
    return np.asarray(values.real**2 + values.imag**2)
