"""Filling withheld traces of field data, against Madagascar's recorded results.

Its times are scaled by the plain division loop, as that runs now.
"""

import tempfile

import numpy as np
from helix_kernels import plain_division_time
from timing import MIRROR, Row, best_times, command_cost
from trace_cases import CASES, YARDSTICK, snr, withheld

from helicoid.methods import fill, fill_adaptive, fill_plane_waves


def scored(method, full, gappy, **settings):
    """Seconds once the kernels are loaded, and dB."""
    score = snr(full, gappy, method(gappy, **settings))
    return best_times(lambda: method(gappy, **settings), repeats=1)[0], score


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
            time, score = scored(method, *withheld(case), **settings)
            note = f"{score:.1f} dB against {their_snr}"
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
