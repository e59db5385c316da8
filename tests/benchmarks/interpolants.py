"""Cubic B-spline interpolation beside SciPy's, each with its prefilter and on one core."""

import time

import numpy as np
from scipy import ndimage
from timing import Row, best_times

from helicoid.operators import Interpolation


def row(size):
    random = np.random.default_rng(0)
    grid, places = random.normal(size=(size, size)), random.uniform(0, size - 1, (10**6, 2))
    columns = np.ascontiguousarray(places.T)

    def ours():
        return Interpolation(places, grid.shape, kind="spline") @ grid

    def theirs():
        return ndimage.map_coordinates(grid, columns, order=3, mode="reflect")

    note = f"with making the operator; they differ by {np.abs(ours() - theirs()).max():.0e}"
    times = best_times(ours, theirs, clock=time.process_time)
    work = f"cubic B-spline at a million random points of a {size} x {size} grid"
    return Row(work, times[0], "`scipy.ndimage.map_coordinates`", times[1], note)


def rows():
    yield from map(row, (200, 1000))
