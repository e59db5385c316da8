"""Whole `fill` commands with no flags, beside those of the last release."""

import tempfile
from pathlib import Path

import numpy as np
from timing import MIRROR, Row
from trace_cases import CASES, snr, withheld

from release import RELEASE, checkout, cost


def compared(work, full, gappy, repeats):
    """The two take turns, and the best time of each counts, which leaves out compiling."""
    with tempfile.TemporaryDirectory() as folder:
        given, output = Path(folder, "in.npy"), Path(folder, "out.npy")
        np.save(given, gappy)
        costs, scores = {False: [], True: []}, {}
        for released in [False, True] * repeats:
            costs[released].append(cost("fill", given, "-o", output, released=released))
            scores[released] = snr(full, gappy, np.load(output))
    ours, theirs = (min(each.seconds for each in costs[side]) for side in (False, True))
    cpu = [min(each.cpu_seconds for each in costs[side]) for side in (False, True)]
    note = f"{scores[False]:.2f} dB against {scores[True]:.2f}"
    note += f"; CPU {cpu[0]:.1f} s against {cpu[1]:.1f}"
    return Row(f"{work}: `fill`, whole command", ours, f"release {RELEASE}", theirs, note)


def rows():
    if not ((MIRROR / "real3d.bin").exists() and checkout()):
        return
    for case in CASES:
        yield compared(case, *withheld(case), repeats=2)
    copies = (np.pad(each, [(0, 90), (0, 0), (0, 0)], "symmetric") for each in withheld("cube-50"))
    yield compared("ten times cube-50", *copies, repeats=1)
