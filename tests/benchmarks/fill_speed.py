"""Whole `fill` commands with no flags, beside those of the last release."""

import tempfile
from pathlib import Path

import numpy as np
from timing import MIRROR, Row
from trace_cases import CASES, snr, withheld

from release import checkout, cost

RELEASE = "19d1d60"


def compared(work, full, gappy, repeats):
    """The two take turns, and the best time of each counts, which leaves out compiling."""
    with tempfile.TemporaryDirectory() as folder:
        given, output = Path(folder, "in.npy"), Path(folder, "out.npy")
        np.save(given, gappy)
        costs, scores = {False: [], True: []}, {}
        for released in [False, True] * repeats:
            costs[released].append(cost("fill", given, "-o", output, released=released and RELEASE))
            scores[released] = snr(full, gappy, np.load(output))
    ours, theirs = (min(each.seconds for each in costs[side]) for side in (False, True))
    cpu = [min(each.cpu_seconds for each in costs[side]) for side in (False, True)]
    note = f"{scores[False]:.2f} dB against {scores[True]:.2f}"
    note += f"; CPU {cpu[0]:.2f} s against {cpu[1]:.2f}"
    return Row(f"{work}: `fill`, whole command", ours, f"release {RELEASE}", theirs, note)


def rows():
    if not ((MIRROR / "real3d.bin").exists() and checkout(RELEASE)):
        return
    for case in CASES:
        yield compared(case, *withheld(case), repeats=3)
