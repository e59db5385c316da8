"""What `grid` is given, checked before any long work."""

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask
from helicoid.memory import available_memory
from helicoid.methods.gridding.layout import Layout

ONE_PIECE = 1_200_000  # the most splines that are solved for at once
BYTES_PER_SPLINE, BYTES_PER_NODE, BYTES_PER_READING = 400, 16, 250
NEAR = 64  # so many readings are sought around a region that holds fewer


def checked_columns(
    x: ArrayLike, y: ArrayLike, values: ArrayLike
) -> tuple[Array, Array, Array, Mask]:
    """x, y and the values as flat arrays, and which rows have all three."""
    if not np.shape(x) == np.shape(y) == np.shape(values) or any(
        map(np.iscomplexobj, (x, y, values))
    ):
        raise ValueError("x, y and the values must be real, and of one shape")
    xs, ys, zs = (
        np.ma.filled(np.ma.asarray(c, np.float64), np.nan).ravel() for c in (x, y, values)
    )
    if any((np.abs(column) > 1e100).any() for column in (xs, ys, zs)):
        raise ValueError("x, y or the values hold infinity or huge numbers; mark missing with NaN")
    known = ~np.isnan(xs + ys + zs)
    if (count := np.count_nonzero(known)) < 3:
        raise ValueError(f"a map needs 3 or more points with x, y and a value; there are {count}")
    if not (np.ptp(xs[known]) or np.ptp(ys[known])):
        raise ValueError("all the points are at one place; check the --columns")
    return xs, ys, zs, known


def checked_errors(errors: ArrayLike | None, shape: tuple[int, ...]) -> Array | None:
    """The readings' own errors as a flat array. A missing one is taken to be the largest."""
    if errors is None:
        return None
    sizes = np.ma.filled(np.ma.asarray(errors).real.astype(np.float64), np.nan)
    if sizes.shape != shape or np.iscomplexobj(errors):
        raise ValueError("the errors must be real, and of the shape of the values")
    if (sizes < 0).any() or np.isinf(sizes).any() or not (sizes > 0).any():
        raise ValueError("the errors are standard deviations: finite, not negative, not all zero")
    return np.where(np.isnan(sizes), np.nanmax(sizes), sizes).ravel()


def _check_line(points: Array) -> None:
    u, v = (each - each.mean() for each in points.T)
    uu, uv, vv = np.mean(u * u), np.mean(u * v), np.mean(v * v)
    if uu * vv - uv * uv <= 1e-7 * uu * vv or not (np.ptp(u) and np.ptp(v)):
        raise ValueError(
            "the points lie on one line, which says nothing of the map beside it; add "
            "points off the line, or check the --columns"
        )


def check_size(layout: Layout, readings: int, realizations: int, uncertainty: bool) -> None:
    """Refuse a grid that would not fit in memory."""
    rows, columns = layout.shape
    nodes, free = rows * columns, available_memory()
    work = BYTES_PER_SPLINE * min(nodes, ONE_PIECE) + BYTES_PER_READING * readings
    needed = BYTES_PER_NODE * nodes * (1 + realizations + 2 * uncertainty) + work
    if needed > free:
        fewer = ", or fewer --realizations" if realizations else ""
        raise ValueError(
            f"a grid of {columns:,} x {rows:,} nodes from {readings:,} points needs "
            f"{needed / 1e9:,.1f} GB of memory, and {free / 1e9:.1f} GB is free; give a larger "
            f"--spacing or a smaller --region{fewer}"
        )


def near_map(places: Array, layout: Layout) -> Mask:
    """The readings that bear on the map: those inside it, and those in a margin."""
    size = np.subtract(layout.shape, 1)
    outside = np.maximum(*np.maximum(-places, places - size).T) / size.max()
    rank = min(NEAR, len(outside)) - 1
    near = outside <= np.clip(np.partition(outside, rank)[rank], 0.25, 4)
    if near.sum() < 3:
        steps = [layout.y_spacing, layout.spacing]
        low, high = (end(places, axis=0) * steps for end in (np.min, np.max))
        raise ValueError(
            f"the points lie far from the --region, at x {layout.west + low[1]:g} to "
            f"{layout.west + high[1]:g} and y {layout.south + low[0]:g} to "
            f"{layout.south + high[0]:g}"
        )
    _check_line(places[near])
    return np.asarray(near)
