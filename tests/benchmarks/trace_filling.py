"""Filling withheld traces of field data, against Madagascar's recorded results.

Madagascar cannot be installed from a package. Its results here were measured in December 2026, from
its C code of April 2026, on one core where the plain division loop took 66 ms. Its times are scaled
by that loop as it runs now. Scores are the signal-to-noise ratio on the withheld traces alone.
"""

import tempfile

import numpy as np
from helix_kernels import plain_division_time
from timing import MIRROR, Row, best_times, command_cost

from helicoid.io import read
from helicoid.methods import fill, fill_adaptive, fill_plane_waves

YARDSTICK = 0.066
# Madagascar's (dB, seconds) by plane-wave destruction and by its adaptive filter, and the
# shape and the radii that it was given for that filter.
CASES = {
    "gom-alternate": ((12.9, 2.0), (15.8, 18), (5, 15), (20, 50)),
    "gom-40": ((7.2, 1.0), (13.4, 3.1), (3, 4), (10, 50)),
    "marine-alternate": ((12.4, 2.9), (13.2, 32), (5, 15), (20, 50)),
    "marine-40": ((11.2, 1.1), (12.2, 4.8), (3, 4), (10, 50)),
    "cube-50": ((11.1, 5.0), (12.2, 15), (2, 2, 4), (5, 10, 50)),
}


def withheld(case, seed=1):
    """The whole data, and the same with NaN traces: every second one, or a percentage."""
    source, pattern = case.split("-")
    if source == "gom":
        full = read(MIRROR / "gom_cdp_nmo.su").values[:91, 400:1300]
    elif source == "marine":
        full = read(MIRROR / "elfgath.rsf").values[:127]
    else:
        full = read(MIRROR / "real3d.bin", shape=(10, 100, 300)).values
    if pattern == "alternate":
        kept = np.arange(len(full)) % 2 == 0
    else:
        kept = np.random.default_rng(seed).random(full.shape[:-1]) >= int(pattern) / 100
        kept[..., [0, -1]] = True
    full = full / np.abs(full).max()
    return full, np.where(kept[..., None], full, np.nan)


def scored(method, full, gappy, **settings):
    """Seconds once the kernels are loaded, and dB."""
    gaps = np.isnan(gappy)
    error = (method(gappy, **settings) - full)[gaps].astype(float)
    snr = 10 * np.log10(np.sum(full[gaps].astype(float) ** 2) / np.sum(error**2))
    return best_times(lambda: method(gappy, **settings), repeats=1)[0], snr


def rows():
    if not (MIRROR / "real3d.bin").exists():
        return
    scale = plain_division_time() / YARDSTICK
    for case, (plane, adaptive, shape, radii) in CASES.items():
        trials = [
            ("plane-wave destruction", plane, fill_plane_waves, {}),
            (
                "adaptive filter, same size",
                adaptive,
                fill_adaptive,
                {"shape": shape, "radii": radii},
            ),
            ("`fill`, choosing for itself", adaptive, lambda data: fill(data).values, {}),
        ]
        for work, (their_snr, their_time), method, settings in trials:
            time, snr = scored(method, *withheld(case), **settings)
            note = f"{snr:.1f} dB against {their_snr}"
            yield Row(f"{case}: {work}", time, "Madagascar", scale * their_time, note)
    yield growth()


def growth():
    """The whole command with no flags, on the cube and on ten mirrored copies of it."""
    gappy = withheld("cube-50")[1]
    with tempfile.TemporaryDirectory() as folder:
        costs = []
        for copies in (1, 10):
            np.save(
                f"{folder}/in.npy",
                np.pad(gappy, [(0, 10 * copies - 10), (0, 0), (0, 0)], "symmetric"),
            )
            costs.append(command_cost("fill", f"{folder}/in.npy", "-o", f"{folder}/out.npy"))
    time, memory = np.divide(costs[1], costs[0])
    note = f"{time:.1f} times the time, {memory:.1f} times the memory"
    return Row("fill, ten times cube-50", costs[1][0], note=note)
