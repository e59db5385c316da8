"""Swiss rain; and Galilee against GMT, Verde and SciPy, and at ten times the size."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from timing import MIRROR, Row, best_times, command_cost, installed

from helicoid.io import read
from helicoid.methods import grid, sample

REGION = (198, 212, 233, 257)
GIVEN = ["--tension", "0.1", "--epsilon", "1"]
GRIDDATA = """
import numpy as np
from scipy.interpolate import griddata
x, y, z = np.loadtxt("clean.txt", unpack=True)
nodes = np.meshgrid(np.linspace(198, 212, 281), np.linspace(233, 257, 481))
np.save("scipy.npy", griddata((x, y), z, tuple(nodes)))
"""


def galilee():
    """The given rows, the same without zero readings, and a tenth withheld in runs of 100."""
    table = read(MIRROR / "galilee.H").values.astype(float)
    run = np.arange(len(table)) // 100
    withheld = (np.random.default_rng(1).random(run[-1] + 1) < 0.1)[run]
    good = table[:, 2] < -200
    return table[~withheld], table[~withheld & good], table[withheld & good & (table[:, 0] < 212)]


def command(points, output, spacing, *flags):
    """Run `helicoid grid`; return its seconds and its peak memory, in the system's unit."""
    words = ["grid", points, "-o", output, "--spacing", spacing, "--region", *REGION, *flags]
    return command_cost(*words)


def with_gmt(folder):
    mesh = f"-R{'/'.join(map(str, REGION))} -I0.025"
    line = f"gmt blockmedian clean.txt {mesh} | gmt surface {mesh} -T0 -Ggmt.nc"
    subprocess.run(line, shell=True, cwd=folder, check=True, capture_output=True)


def with_scipy(folder):
    """A whole script. Threads of BLAS only slow it down."""
    single = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, "-c", GRIDDATA], cwd=folder, env=single, check=True)


def with_verde(clean, x, y):
    """Its spline is a dense matrix, so it can take only the medians of 250 m blocks."""
    import verde

    steps = [("blocks", verde.BlockReduce(np.median, spacing=0.25)), ("spline", verde.Spline())]
    return verde.Chain(steps).fit(tuple(clean[:, :2].T), clean[:, 2]).predict((x, y))


def swiss_rain():
    """From the 100 given stations to the other 367."""
    given, every = (read(MIRROR / "sic97.rda", key=key).values for key in ("sic_obs", "sic_full"))
    others = every[~(every[:, None, :2] == given[:, :2]).all(axis=2).any(axis=1)]
    start = time.perf_counter()
    found = grid(*given.T, spacing=1000, region=(-185_000, 195_000, -127_000, 129_000)).map
    seconds = time.perf_counter() - start
    error = np.sqrt(np.mean((sample(found, *others.T[:2]) - others[:, 2]) ** 2))
    return Row("Swiss rain, one call", seconds, note=f"RMS error {error:.1f} at {len(others)}")


def rows():
    if not (MIRROR / "galilee.H").exists():
        return
    yield swiss_rain()
    given, clean, withheld = galilee()

    def errors(*maps):
        each = (np.nanmean(np.abs(sample(m, *withheld.T[:2]) - withheld[:, 2])) for m in maps)
        return "mean error {:.3f} m against {:.3f} m, which had the zeros removed".format(*each)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tenfold = np.tile(given, (10, 1))
        tenfold[:, :2] += np.random.default_rng(1).normal(0, 0.01, (len(tenfold), 2))
        for file, table in (("given", given), ("clean", clean), ("tenfold", tenfold)):
            np.savetxt(folder / f"{file}.txt", table, "%.4f")
        usual = partial(command, folder / "given.txt", folder / "ours.nc", 0.025, *GIVEN)
        seconds, memory = min(usual() for _ in range(3))
        if shutil.which("gmt"):
            ours, theirs = best_times(usual, partial(with_gmt, folder), repeats=2)
            note = errors(read(folder / "ours.nc"), read(folder / "gmt.nc"))
            yield Row("Galilee at 25 m, given settings, whole command", ours, "GMT", theirs, note)
        large = command(folder / "tenfold.txt", folder / "large.nc", 0.025 / 10**0.5, *GIVEN)
        note = f"{large[0] / seconds:.1f} times the time, {large[1] / memory:.1f} times the memory"
        yield Row("grid, ten times the points and nodes", large[0], note=note)
        choosing = partial(command, folder / "given.txt", folder / "chosen.nc", 0.05)
        ours, theirs = best_times(choosing, partial(with_scipy, folder), repeats=3)
        chosen = read(folder / "chosen.nc")
        note = errors(chosen, chosen.like(np.load(folder / "scipy.npy")))
        yield Row("Galilee at 50 m, choosing settings, whole command", ours, "SciPy", theirs, note)

    if installed("verde"):
        start = time.perf_counter()
        chosen = grid(*given.T, spacing=0.05, region=REGION).map
        middle = time.perf_counter()
        other = with_verde(clean, *np.meshgrid(chosen.coordinates(1), chosen.coordinates(0)))
        ours, theirs = middle - start, time.perf_counter() - middle
        note = errors(chosen, chosen.like(other))
        yield Row("Galilee at 50 m, choosing settings, one call", ours, "Verde", theirs, note)
