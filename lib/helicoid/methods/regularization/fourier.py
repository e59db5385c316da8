"""Inverse interpolation under the local spectrum of the data, in any number of dimensions.

In a window of time, at one frequency and in a patch of traces, the data are taken for a sum of a
few plane waves. Their strengths are learned in rounds, each from the solution of the round before,
as in the minimum weighted norm method of Liu and Sacchi. Crossing dips are no trouble, and uneven
sampling overcomes aliasing. Even gaps do not: an alias fits them as well as its event does.
"""

import math
from functools import partial, reduce

import numpy as np

from helicoid.arrays import Array, Shape, settle, single
from helicoid.kernels.simd import LANES
from helicoid.kernels.spectra import fit_waves
from helicoid.kernels.threads import in_parts, in_threads
from helicoid.methods.regularization.windows import covering_size, from_windows, to_windows
from helicoid.operators.interpolation import spline_weights
from helicoid.operators.patches import Patches

DURATION = 64  # samples in a window of time
# By the number of axes of traces: the usual cells along one in a patch, the share by which patches
# overlap, how many more wavenumbers there are than cells, and the traces that it grows to hold.
LAYOUTS = {1: (20, 0.6, 20, 12), 2: (12, 0.4, 8, 50), 3: (12, 0.25, 6, 0), 4: (10, 0.25, 4, 0)}
NOISE = 0.02  # the usual share of the power that is taken for noise
# The rounds before the last: the least share of noise in each, and its iterations. With three
# axes or four the spectrum shows sooner, and the last round converges later.
ROUNDS = [(0.1, 1), (0.02, 5), (0.003, 9), (0.0, 12)]
TAPER = 0.5  # the power of the sine that tapers a patch before its spectrum is taken
FLAT = 5  # what the first spectrum gives to the steepest dips, beside 1 more to level ones
BLUR = 3  # the radius, in frequencies, over which the spectrum is shared
FAINT = 1e-5  # of the power in the loudest band of a window: weaker bands are left out


def fill_fourier(data: Array, noise: float = NOISE, iterations: int | None = None) -> Array:
    """Restore the traces that have NaN, from those that have none."""
    if data.ndim < 2 or np.iscomplexobj(data):
        raise ValueError(f"this needs real traces, time last, not {data.dtype} {data.shape}")
    missing = np.isnan(data)
    whole = np.asarray(~missing.any(axis=-1))
    if not whole.any():
        raise ValueError("the Fourier method needs some traces that have no missing sample")
    filled = data.copy()
    filled[~whole] = predict_traces(
        data[whole], np.argwhere(whole), whole.shape, np.argwhere(~whole), noise, iterations
    )
    return np.where(missing, filled, data)


def predict_traces(
    traces: Array,
    places: Array,
    shape: Shape,
    asked: Array,
    noise: float = NOISE,
    iterations: int | None = None,
) -> Array:
    """The traces at the `asked` places, from those at `places`; both in cells of a grid.

    Where no patch has a trace, the result is zero. `iterations` are those of the last round.
    """
    axes = min(max(sum(n > 1 for n in shape), 1), 4)
    width, overlap, more, fewest = LAYOUTS[axes]
    wider = min(max(round(fewest * math.prod(shape) / len(places) / width**axes, 6), 1), 3)
    width, more = (round(each * wider ** (1 / axes)) for each in (width, more / 2))
    more *= 2
    patches = Patches(shape, [_width(n, width, overlap) for n in shape], overlap=overlap)
    peak, tent = float(np.abs(traces).max()) or 1.0, single(patches.tent())
    spectra = settle(to_windows(traces.astype(np.float64) / peak, DURATION)[..., :-1])
    # [window and band, trace, real or imaginary, frequency in the band]
    data = spectra.view(np.float32).reshape(len(traces), -1, LANES, 2).transpose(1, 0, 3, 2).copy()
    powers = np.square(data).sum(axis=(2, 3), dtype=np.float64)
    waves = _Waves(patches.patch_shape, np.concatenate([places, asked]), more)
    rounds, usual = (ROUNDS, 24) if axes < 3 else (ROUNDS[:2], 56)
    last = (noise, usual if iterations is None else iterations)
    plan = single([*((max(least, noise), steps) for least, steps in rounds), last])
    total = np.zeros((len(data), len(asked), 2, LANES), np.float32)
    weight = np.full(len(asked), 1e-20, np.float32)
    homes = [np.rint(each).astype(int).clip(0, np.array(shape) - 1) for each in (places, asked)]

    def solve(window: tuple[slice, ...]) -> tuple[Array, Array, Array, Array] | None:
        corner = np.array([part.start for part in window])
        known, wanted = (
            np.flatnonzero(((each >= corner) & (each < corner + tent.shape)).all(axis=1))
            for each in homes
        )
        if not (known.size and wanted.size):
            return None
        power = powers[:, known].mean(axis=1)
        bands = power.reshape(spectra.shape[1], -1)
        loud = np.flatnonzero(
            bands > FAINT * bands.max(axis=1, keepdims=True) + 1e-12 * bands.max()
        )
        levels = single(np.sqrt(power[loud] / LANES))[:, None, None, None]
        given = data[np.ix_(loud, known)] / levels
        found = waves.fit(given, places[known] - corner, asked[wanted] - corner, plan)
        share = tent[tuple((homes[1][wanted] - corner).T)]
        return loud, wanted, found * (levels * share[:, None, None]), share

    for loud, wanted, found, share in filter(None, in_threads(solve, patches)):
        total[np.ix_(loud, wanted)] += found
        weight[wanted] += share
    total /= weight[:, None, None]
    result = np.zeros((len(asked), spectra.shape[1], DURATION // 2 + 1), complex)
    result.real[..., :-1], result.imag[..., :-1] = (
        part.reshape(len(asked), spectra.shape[1], -1) for part in total.transpose(2, 1, 0, 3)
    )
    found = settle(from_windows(result)[:, : traces.shape[1]])
    return np.asarray(found * traces.dtype.type(peak))


def _width(size: int, usual: int, overlap: float) -> int:
    """Near the usual width, and such that patches cover the axis with no more overlap than that."""
    return covering_size(size, max(round((size / usual - overlap) / (1 - overlap)), 1), overlap)


class _Waves:
    """The plane waves of one patch. Between nodes they are read by B-splines."""

    def __init__(self, shape: Shape, places: Array, more: int) -> None:
        loose = (places != np.rint(places)).any(axis=0)
        self.degrees = np.where(loose, 3 if loose.sum() > 2 else 5, 0)
        nodes = [n + d + 1 if d else n for n, d in zip(shape, self.degrees, strict=True)]
        nodes = [n + n % 2 for n in nodes]
        counts = [
            max(n + n % 2 + more if n > 1 else 2, m) for n, m in zip(shape, nodes, strict=True)
        ]
        self.shapes = np.array([nodes, counts])
        node, wave = np.ogrid[: max(nodes) // 2, : max(counts) // 2]
        angles = np.array([2 * np.pi * (node + 0.5) * (wave + 0.5) / count for count in counts])
        self.turns = settle(np.stack([np.cos(angles), np.sin(angles)], axis=-1))
        # Where an event and its alias fit alike, this start makes the gentler dip win.
        humps = [np.sin(np.pi * (np.arange(n) + 0.5) / n) ** 2 + FLAT for n in counts]
        self.prior = single(reduce(np.multiply.outer, [h / h.sum() for h in humps])).ravel()
        bells = [np.sin(np.pi * np.arange(1, n + 1) / (n + 1)) ** TAPER for n in nodes]
        self.taper = single(reduce(np.multiply.outer, bells)).ravel()
        distances = np.abs(np.arange(LANES) - np.arange(LANES)[:, None])
        self.blur = single(np.maximum(BLUR - distances, 0))

    def fit(self, data: Array, known: Array, asked: Array, plan: Array) -> Array:
        out = np.empty((len(data), len(asked), 2, LANES), np.float32)
        stencils = self._stencils(known), self._stencils(asked)
        work = partial(
            fit_waves,
            data,
            *stencils,
            self.turns,
            self.shapes,
            self.prior,
            self.taper,
            self.blur,
            plan,
            out,
        )
        in_parts(work, len(data), len(data) * int(self.shapes[1].prod()) * 10_000)
        return out

    def _stencils(self, places: Array) -> tuple[Array, Array]:
        cells, weights = np.zeros((len(places), 1), np.int64), np.ones((len(places), 1))
        for place, degree, size in zip(places.T, self.degrees, self.shapes[0], strict=True):
            first, fraction = np.divmod(place + 1.0 if degree else place + 0.0, 1.0)
            nodes = (first.astype(np.int64)[:, None] + np.arange(degree + 1)).clip(0, size - 1)
            cells = (cells[:, :, None] * size + nodes[:, None]).reshape(len(places), -1)
            along = spline_weights(fraction, degree)
            weights = (weights[:, :, None] * along[:, None]).reshape(len(places), -1)
        return cells, single(weights)
