"""Soundings off Baja California, with runs of track withheld: beside GMT and SciPy."""

import lzma
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.interpolate import RBFInterpolator
from timing import MIRROR, Row

from helicoid.io import read
from helicoid.methods import grid, sample

SOUNDINGS = MIRROR.parent / "formats/baja-bathymetry.csv.xz"
DRAWS = 3


def with_helicoid(given, places):
    return sample(grid(*given.T, geographic=True).map, *places.T)


def with_gmt(given, places):
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "in.txt"), given, "%.5f")
        mesh = "-R245/254.8/20/30 -I0.02"
        line = f"gmt blockmedian in.txt {mesh} | gmt surface {mesh} -T0.35 -Ggmt.nc"
        subprocess.run(line, shell=True, cwd=folder, check=True, capture_output=True)
        return sample(read(Path(folder, "gmt.nc")), *places.T)


def with_scipy(given, places):
    """At the withheld places alone, with no map. Repeated positions must be averaged first."""
    apart, which = np.unique(given[:, :2], axis=0, return_inverse=True)
    means = np.bincount(which, given[:, 2]) / np.bincount(which)
    return RBFInterpolator(apart, means, neighbors=100, kernel="linear")(places)


def scored(method, given, withheld):
    start = time.perf_counter()
    errors = method(given, withheld[:, :2]) - withheld[:, 2]
    seconds = time.perf_counter() - start
    return seconds, f"{np.sqrt(np.nanmean(errors**2)):.0f} and {np.nanmean(np.abs(errors)):.0f}"


def rows(draws=range(DRAWS)):
    if not SOUNDINGS.exists():
        return
    with lzma.open(SOUNDINGS) as file:
        table = np.loadtxt(file, delimiter=",", skiprows=1)
    run = np.arange(len(table)) // 200
    peers = ({"GMT": with_gmt} if shutil.which("gmt") else {}) | {"SciPy": with_scipy}
    for draw in draws:
        chosen = np.random.default_rng(draw).choice(run[-1] + 1, (run[-1] + 1) // 10, replace=False)
        split = table[~np.isin(run, chosen)], table[np.isin(run, chosen)]
        seconds, ours = scored(with_helicoid, *split)
        for peer, method in peers.items():
            other, theirs = scored(method, *split)
            note = f"RMS and mean error {ours} m, against {theirs}"
            yield Row(f"Baja California, draw {draw}", seconds, peer, other, note)
