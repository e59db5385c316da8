"""Filling withheld traces of field data, against Madagascar's recorded results.

Its times are scaled by the plain division loop, as that runs now.
"""

from helix_kernels import plain_division_time
from timing import MIRROR, Row, best_times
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
