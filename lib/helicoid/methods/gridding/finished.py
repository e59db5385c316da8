"""What is done with a finished map: reading it at points, bounding it, and blanking it."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import checked, need_broadcast
from helicoid.arrays import Array
from helicoid.io.field import Field
from helicoid.kernels.threads import thread_count
from helicoid.methods.gridding.layout import Layout, turned
from helicoid.methods.gridding.neighbours import tree_of
from helicoid.operators.interpolants import Kind
from helicoid.operators.interpolation import Interpolation

WRAP = 48  # columns to repeat past the seam of a globe, in which a prefilter's response dies out


@checked
def sample(
    map: Field, x: ArrayLike, y: ArrayLike, *, kind: Kind = "linear", points: int | None = None
) -> Array:
    """Read a map at scattered points.

    On an axis labelled Longitude, any name of a meridian will do, and a map of the whole globe has
    no seam.

    Parameters
    ----------
    map : Field
        A map [y, x], or a stack of maps.
    x : array_like
        The x of each point, in the units of the map's axes.
    y : array_like
        The y of each point.
    kind : str, optional
        The interpolation, as for `Interpolation`. For any but "linear", each blank node first takes
        the value of the nearest that is not blank.
    points : int, optional
        The number of nodes that this kind reads along each axis.

    Returns
    -------
    ndarray
        A value for each point, with a column for each map of a stack. A point gets NaN if it is
        over half a cell outside, or mostly among blank nodes.

    Examples
    --------
    >>> from helicoid.io import Field
    >>> from helicoid.methods import sample
    >>> sample(Field([[0.0, 2.0], [4.0, 6.0]]), [0.5, 9.0], [0.5, 0.0])
    array([ 3., nan])
    """
    while len(map.shape) > 3 and map.shape[0] == 1:  # such as one time and one depth
        map = map.window("0")
    if len(map.shape) not in (2, 3) or np.iscomplexobj(map.values):
        raise ValueError(f"a map is real, with axes y and x; this has shape {map.shape}")
    need_broadcast(x=x, y=y)
    xs, ys = (np.ravel(each).astype(np.float64) for each in np.broadcast_arrays(x, y))
    around = False
    if map.axes[-1].label.lower() in ("longitude", "lon"):
        step = abs(map.axes[-1].step)
        if around := abs(step * map.shape[-1] - 360) < 0.01 * step:
            map = map.like(np.concatenate([map.values, map.values[..., :1]], axis=-1))
        xs = turned(xs, float(map.coordinates(-1)[[0, -1]].mean()))
    layers = map.values.reshape(-1, *map.shape[-2:])
    positions = Field(layers[0], map.axes[-2:]).positions(np.column_stack([xs, ys]))
    sampling = Interpolation(positions, layers[0].shape)
    columns = []
    for layer in layers:
        corners = layer.reshape(-1)[sampling.cells].astype(np.float64)
        weights = np.where(np.isnan(corners), 0, sampling.weights)
        total, weight = (weights * np.nan_to_num(corners)).sum(axis=1), weights.sum(axis=1)
        columns.append(np.where(weight >= 0.5, total / np.maximum(weight, 0.5), np.nan))
        if kind != "linear" or points is not None:
            finer = _read_by_kind(layer, positions, kind, points, around)
            columns[-1] = np.where(weight >= 0.5, finer, np.nan)
    return columns[0] if len(map.shape) == 2 else np.column_stack(columns)


def _read_by_kind(
    layer: Array, positions: Array, kind: Kind, points: int | None, around: bool
) -> Array:
    if around:  # the last column repeats the first
        layer = np.pad(layer[:, :-1], ((0, 0), (WRAP, WRAP)), "wrap")
        positions = positions + np.array([0, WRAP])
    sampling = Interpolation(positions, layer.shape, kind=kind, points=points)
    if (blank := ~np.isfinite(layer)).any():
        from scipy.ndimage import distance_transform_edt

        layer = layer[tuple(distance_transform_edt(blank, None, False, True))]
    # Kaiser's weights do not sum to 1, which would show on a map that is far from zero.
    total = sampling @ np.ones(layer.shape) if kind == "kaiser" else 1.0
    return np.asarray(sampling @ layer.astype(np.float64) / np.where(sampling.inside, total, 1.0))


def keep_within(maps: Array, low: float, high: float) -> None:
    """Cut off the values at two bounds, rounded inwards to the precision of the maps."""
    with np.errstate(over="ignore"):
        least, most = np.array([low, high]).astype(maps.dtype)
    least = least if float(least) >= low else np.nextafter(least, most)
    most = most if float(most) <= high else np.nextafter(most, least)
    np.clip(maps, least, most, out=maps)


def blank_far_nodes(
    maps: Array,
    places: Array,
    layout: Layout,
    distance: float,
    report: Callable[[str, float], None],
) -> None:
    """Set to NaN the nodes farther than `distance` from all the places."""

    def in_space(rows: Array, columns: Array) -> Array:
        if not layout.geographic:
            return np.column_stack([rows, columns])
        north, east = np.radians([layout.south + layout.spacing * rows, layout.spacing * columns])
        ring = np.cos(north)
        return np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])

    chord = 2 * math.sin(math.radians(min(distance, 180)) / 2)
    reach = (chord if layout.geographic else distance / layout.spacing) * (1 + 1e-9)
    tree, (rows, columns) = tree_of(in_space(*places.T)), layout.shape
    for start in range(0, rows, 64):
        report("blanking", start / rows)
        strip = maps[:, start : start + 64]
        j, i = np.indices((strip.shape[1], columns)).reshape(2, -1)
        found = tree.query(
            in_space(start + j, i), distance_upper_bound=reach, workers=thread_count()
        )[0]
        strip[:, np.isinf(found).reshape(-1, columns)] = np.nan
