"""Small runs of the methods, whose results must have the same bits on every computer.

`python tests/release/same_bits.py` prints their hashes, as same_bits.json keeps them from x86-64.
"""

import hashlib
import json
from functools import partial

import numpy as np

from helicoid import helix, methods, synthetics


def noise(*shape, seed=0):
    return np.random.default_rng(seed).random(shape) - 0.5


def section(*shape):
    ones = np.ones(len(shape) - 1)
    waves = (synthetics.plane_wave(shape, slope * ones, 0.08, seed=1) for slope in (0.7, -0.3))
    return np.float32(sum(waves) + noise(*shape) / 20)


def gappy(*shape, every=None):
    values = section(*shape)
    dead = np.arange(shape[0]) % every > 0 if every else noise(*shape[:-1], seed=1) > 0.1
    values[dead] = np.nan
    return values


def muted():
    values = gappy(32, 200)
    values[np.arange(200) < 5 * np.arange(32)[:, None]] *= 0
    return values


def clock(**options):
    return methods.LogStretch(0.4 + 0.004 * np.arange(64), **options)


def shots():
    values = section(3, 12, 64)
    values[1] = np.nan
    return methods.fill_shots(values, clock(), np.arange(12.0), epsilon=0.5)


def readings(places):
    x, y = places.T
    peak = 30 / (1 + 40 * ((x - 3) * (x - 3) + (y - 4) * (y - 4)))
    values = x * (9 - x) * (y - 3) / 9 + peak + noise(len(x)) / 5
    values[::97] += 25
    return x, y, values


def gridded(places, **options):
    return methods.grid(*readings(places), **options).map.values


def uncertain(places, **options):
    made = methods.grid(*readings(places), **options, uncertainty=True, realizations=1)
    return [made.map.values, made.uncertainty.values, made.realizations.values[0]]


def filled(values, **options):
    return methods.fill(values, **options).values


SCATTERED = 4.5 + 9 * noise(500, 2, seed=2)
LATTICE = 0.3 * np.indices((25, 25)).reshape(2, -1).T  # so that many neighbours are equally far
FILTER = helix.HelixFilter([[0, 0], [0, 1], [1, 0]], [1, -0.5, -0.25])
CASES = {
    "resample": lambda: methods.resample(section(30, 64), np.arange(120) / 4, axis=0),
    "resample, complex": lambda: methods.resample(section(9, 64) * (1 + 2j), np.arange(128) / 2),
    "bandpass": lambda: methods.bandpass(section(16, 64), 0.05, 0.3),
    "log stretch": lambda: clock().stretch(section(99, 64)),
    "log stretch, natural": lambda: clock(samples=80).stretch(section(99, 64)),
    "log-stretched spectra": lambda: clock().slices(section(300, 64)),
    "log-stretched spectra, radix 2": lambda: clock(samples=120).slices(section(300, 64)),
    "continue offset": lambda: methods.continue_offset(section(16, 64), clock(), 3, 0),
    "continue offset, fourier": lambda: methods.continue_offset(
        section(16, 64), clock(), 3, 0, method="fourier"
    ),
    "fill offsets": lambda: methods.fill_offsets(
        gappy(4, 12, 64), clock(), [np.arange(4.0)], iterations=20
    ),
    "fill shots": shots,
    "slopes": lambda: methods.local_slopes(section(16, 64), (3, 7), start=(1, -1)),
    "slopes, long": lambda: methods.local_slopes(section(16, 64), (3, 7), points=9, repeat=2),
    "plane-wave fill": lambda: methods.fill_plane_waves(gappy(24, 64), waves=2),
    "adaptive fill": lambda: methods.fill_adaptive(gappy(24, 64, every=2)),
    "regularize": lambda: methods.regularize_traces(SCATTERED[:60], section(60, 32), (10, 10)),
    "separate": lambda: methods.separate_by_dip(section(16, 64), (2, 3), (1, 3), iterations=20),
    "kolmogoroff": lambda: helix.kolmogoroff(FILTER.autocorrelation(), FILTER.offsets).coefficients,
    "qdome": partial(synthetics.qdome, (5, 8, 48)),
    "folded beds": partial(synthetics.folded_beds, (16, 64)),
    "fill": lambda: filled(gappy(32, 100)),
    "fill, every other trace": lambda: filled(gappy(31, 100, every=2)),
    "fill, a volume": lambda: filled(gappy(7, 10, 64)),
    "fill, muted": lambda: filled(
        muted(), method="pwd", radii=(6, 20), waves=1, krige=True, steady=True
    ),
    "fill, fourier": lambda: filled(gappy(32, 100), method="fourier", noise=0.01, krige=True),
    "fill, at places": lambda: filled(section(40, 64), positions=SCATTERED[:40, :1], spacing=0.3),
    "grid": partial(gridded, SCATTERED, spacing=0.25),
    "grid, kriged": partial(
        uncertain, SCATTERED, spacing=0.25, tension=0.1, epsilon=1, kriging=0.5
    ),
    "grid, a lattice": partial(gridded, LATTICE, spacing=0.2),
    "grid, the globe": partial(
        gridded, SCATTERED + 40 * np.eye(2)[1], geographic=True, spacing=0.3, blank=0.5
    ),
}


def bits(name):
    values = np.asarray(CASES[name]())
    assert np.nanstd(values) > 0
    return hashlib.sha256(np.where(np.isnan(values), np.nan, values + 0).tobytes()).hexdigest()[:16]


if __name__ == "__main__":
    print(json.dumps({name: bits(name) for name in CASES}, indent=1))
