"""Processor time of `grid` on Galilee: against version 0.2, with its uncertainty, and tenfold."""

import os
import tempfile
from pathlib import Path

import numpy as np
from gridding import REGION, galilee
from timing import MIRROR, Row

from helicoid.io import read
from helicoid.methods import sample
from release import checkout, cost

RELEASE = "19d1d60"
REPEATS = int(os.environ.get("REPEATS", "3"))


def rows():
    if not (MIRROR / "galilee.H").exists() or not checkout(RELEASE):
        return
    given, _, withheld = galilee()
    tenfold = np.tile(given, (10, 1))
    tenfold[:, :2] += np.random.default_rng(1).normal(0, 0.01, (len(tenfold), 2))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, table in (("given", given), ("tenfold", tenfold), ("few", given[::50])):
            np.savetxt(folder / f"{file}.txt", table, "%.4f")

        def seconds(points, output, *flags, released=False):
            words = [folder / f"{points}.txt", "-o", folder / f"{output}.nc", "--spacing", 0.05]
            return cost("grid", *words, "--region", *REGION, *flags, released=released).cpu_seconds

        def at_withheld(output):
            return sample(read(folder / f"{output}.nc"), *withheld.T[:2])

        spread, warm = ("--uncertainty", folder / "spread.nc"), ("--spacing", 0.5)
        seconds("few", "old", *warm, released=RELEASE)  # so that the kernels are compiled
        seconds("few", "new", *warm, *spread)
        times = [
            (
                seconds("given", "old", released=RELEASE),
                seconds("given", "new"),
                seconds("given", "new", *spread),
            )
            for _ in range(REPEATS)
        ]
        (old, new, sure), large = np.min(times, axis=0), seconds("tenfold", "large")
        before, now = (np.abs(at_withheld(each) - withheld[:, 2]) for each in ("old", "new"))
        held = np.mean(now < 1.645 * at_withheld("spread"))
    note = f"{new / old:.2f} times; mean error {now.mean():.4f} m against {before.mean():.4f} m"
    yield Row("Galilee at 50 m, choosing settings", new, "version 0.2", old, note)
    note = f"{sure / new:.2f} times the time; the 90% interval holds {held:.0%}"
    yield Row("The same with --uncertainty", sure, note=note)
    yield Row("The same with ten times the points", large, note=f"{large / new:.1f} times the time")
