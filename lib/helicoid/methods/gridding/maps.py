"""From scattered readings to a map, with no settings to guess."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask
from helicoid.io.field import Axis, Field
from helicoid.memory import available_memory
from helicoid.methods.gridding.energy import Mesh, Settings, cell_width
from helicoid.methods.gridding.finished import blank_far_nodes
from helicoid.methods.gridding.layout import Layout, lay_out
from helicoid.methods.gridding.neighbours import screen, track_step
from helicoid.methods.gridding.surface import Fitter, Readings
from helicoid.methods.gridding.tiles import coarsened, fit_tiles
from helicoid.methods.gridding.tracks import track_numbers
from helicoid.methods.gridding.validation import Validation, choose_settings

ONE_PIECE = 1_200_000  # the most splines that are solved for at once
BYTES_PER_SPLINE, BYTES_PER_NODE, BYTES_PER_READING = 400, 16, 250
NEAR = 64  # so many readings are sought around a region that holds fewer


@dataclass(frozen=True)
class Gridded:
    """A map, and how it was made."""

    map: Field
    """[y, x], with NaN where it is blank."""
    settings: Settings
    validation: Validation | None
    """None if every setting was given, or the readings are too few or all equal."""
    used: Mask
    """For each reading, whether the map rests on it."""
    set_aside: Mask
    """For each reading, whether it was judged to be bad."""
    drift: Array | None
    """The drift that was taken from each reading; NaN where it was not near the map."""
    realizations: Field | None
    """[realization, y, x]: maps that the readings allow as well."""


def grid(
    x: ArrayLike,
    y: ArrayLike,
    values: ArrayLike,
    *,
    spacing: float | None = None,
    region: Sequence[float] | None = None,
    geographic: bool = False,
    tension: float | None = None,
    epsilon: float | None = None,
    anisotropy: float | None = None,
    azimuth: float | None = None,
    robust: bool = True,
    drift: bool = False,
    drift_size: float | None = None,
    drift_length: float | None = None,
    blank: float | None = None,
    realizations: int = 0,
    seed: int = 0,
    scheduler: str | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Gridded:
    """Map scattered readings with a spline in tension. Readings with NaN are left out.

    `region` is (xmin, xmax, ymin, ymax), with nodes on its edges. With `geographic`, x and y are
    longitude and latitude. `Settings` describes the settings, and those not given are chosen by
    cross-validation; given `tension` and `epsilon`, the anisotropy is 1 unless it is given too.
    `robust` sets wild readings aside and trusts doubtful ones less. `drift` takes out a level that
    wanders along tracks, which needs the readings in their order. Nodes farther than `blank` from
    any reading become NaN; on the globe it is in degrees of latitude. The tiles of a large map go
    to the Dask `scheduler`, an address or "local", if there is one.
    """
    report = progress or (lambda stage, share: None)
    given = _given(tension, epsilon, anisotropy, azimuth, drift, drift_size, drift_length)
    if realizations < 0 or seed < 0 or (blank is not None and not blank > 0):
        raise ValueError("realizations and seed cannot be negative, and blank must be above zero")
    xs, ys, zs, known = _columns(x, y, values)
    layout = lay_out(xs[known], ys[known], spacing, region, geographic)
    _check_size(layout, len(zs), realizations)
    places = layout.places(xs, ys)
    rows = np.flatnonzero(known)[_near(places[known], layout)]
    aspect = float(cell_width(layout.latitudes, np.median(places[rows, 0])))
    report("looking for bad readings", 0)
    readings, level, scale = _readings(places[rows], zs[rows], aspect, robust, given)
    good = readings.weights > 0
    mesh = _mesh_around(readings, layout)
    settings, validation = Settings(**{"tension": 1.0, "epsilon": 1.0, **given}), None
    if scale and not _is_complete(given):
        settings, validation = choose_settings(readings, mesh, aspect, given, report)
    if validation:
        rms, mean = scale * validation.rms_error, scale * validation.mean_error
        validation = replace(validation, rms_error=rms, mean_error=mean)

    # Single precision will do, unless the values are far from zero for their range.
    maps = np.zeros((1 + realizations, *layout.shape), "f4" if _fits_single(level, scale) else "f8")
    wander = np.zeros(len(readings))
    if scale:
        wander = _fit(_wrapped(readings, layout), layout, settings, maps, seed, scheduler, report)
    maps *= scale
    maps += level
    if blank is not None:
        blank_far_nodes(maps, readings.places[good], layout, blank, report)
    used, set_aside, drifts = (
        np.zeros(len(zs), bool),
        np.zeros(len(zs), bool),
        np.full(len(zs), np.nan),
    )
    used[rows], set_aside[rows], drifts[rows] = good, ~good, scale * wander[: len(rows)]
    others = Field(maps[1:], [Axis(1, 1, "Realization"), *layout.axes]) if realizations else None
    drifted = drifts if settings.drift_size else None
    return Gridded(
        Field(maps[0], layout.axes), settings, validation, used, set_aside, drifted, others
    )


def _given(
    tension: float | None,
    epsilon: float | None,
    anisotropy: float | None,
    azimuth: float | None,
    drift: bool,
    drift_size: float | None,
    drift_length: float | None,
) -> dict[str, float]:
    if None not in (tension, epsilon) and anisotropy is None and azimuth is None:
        anisotropy = 1.0
    if not drift and drift_size is None and drift_length is None:
        drift_size = 0.0
    named = {
        "tension": tension,
        "epsilon": epsilon,
        "anisotropy": anisotropy,
        "azimuth": azimuth,
        "drift_size": drift_size,
        "drift_length": drift_length,
    }
    given = {name: float(value) for name, value in named.items() if value is not None}
    replace(Settings(1, 1), **given)  # refuses a bad one before the long work
    return given


def _is_complete(given: dict[str, float]) -> bool:
    needed = {"tension", "epsilon", "anisotropy", "drift_size"}
    needed |= {"azimuth"} if given.get("anisotropy") != 1 else set()
    needed |= {"drift_length"} if given.get("drift_size") else set()
    return needed <= given.keys()


def _columns(x: ArrayLike, y: ArrayLike, values: ArrayLike) -> tuple[Array, Array, Array, Mask]:
    if not np.shape(x) == np.shape(y) == np.shape(values) or any(
        map(np.iscomplexobj, (x, y, values))
    ):
        raise ValueError("x, y and the values must be real, and of one shape")
    xs, ys, zs = (
        np.ma.filled(np.ma.asarray(c, np.float64), np.nan).ravel() for c in (x, y, values)
    )
    if any((np.abs(column) > 1e100).any() for column in (xs, ys, zs)):
        raise ValueError("the readings hold infinity or huge numbers; mark missing ones with NaN")
    known = ~np.isnan(xs + ys + zs)
    if (count := np.count_nonzero(known)) < 3:
        raise ValueError(f"a map needs 3 or more points with x, y and a value; there are {count}")
    if not (np.ptp(xs[known]) or np.ptp(ys[known])):
        raise ValueError("all the points are at one place; check the --columns")
    return xs, ys, zs, known


def _check_line(points: Array) -> None:
    u, v = (points - points.mean(axis=0)).T
    uu, uv, vv = np.mean(u * u), np.mean(u * v), np.mean(v * v)
    if uu * vv - uv * uv <= 1e-7 * uu * vv or not np.ptp(points, axis=0).all():
        raise ValueError(
            "the points lie on one line, which says nothing of the map beside it; add "
            "points off the line, or check the --columns"
        )


def _check_size(layout: Layout, readings: int, realizations: int) -> None:
    rows, columns = layout.shape
    nodes, free = rows * columns, available_memory()
    work = BYTES_PER_SPLINE * min(nodes, ONE_PIECE) + BYTES_PER_READING * readings
    needed = BYTES_PER_NODE * nodes * (1 + realizations) + work
    if needed > free:
        raise ValueError(
            f"a grid of {columns:,} x {rows:,} nodes from {readings:,} points needs "
            f"{needed / 1e9:,.1f} GB of memory, and {free / 1e9:.1f} GB is free; give a larger "
            f"--spacing or a smaller --region{', or fewer --realizations' * (realizations > 0)}"
        )


def _near(places: Array, layout: Layout) -> Mask:
    """The readings that bear on the map: those inside it, and those in a margin."""
    size = np.subtract(layout.shape, 1)
    outside = np.maximum(-places, places - size).max(axis=1) / size.max()
    rank = min(NEAR, len(outside)) - 1
    near = outside <= np.clip(np.partition(outside, rank)[rank], 0.25, 4)
    if near.sum() < 3:
        low, high = (end(places, axis=0) * layout.spacing for end in (np.min, np.max))
        raise ValueError(
            f"the points lie far from the --region, at x {layout.west + low[1]:g} to "
            f"{layout.west + high[1]:g} and y {layout.south + low[0]:g} to "
            f"{layout.south + high[0]:g}"
        )
    _check_line(places[near])
    return np.asarray(near)


def _readings(
    places: Array, values: Array, aspect: float, robust: bool, given: dict[str, float]
) -> tuple[Readings, float, float]:
    """The readings, screened and scaled to unit range, and the level and scale to put back."""
    count, even = len(values), places * [1, aspect]
    wild, thresholds = (
        screen(even, values) if robust else (np.zeros(count, bool), np.full(count, np.inf))
    )
    tracks = np.zeros(count, np.int64)
    if given.get("drift_size") != 0:
        if track_step(even) is None:
            raise ValueError(
                "these rows do not follow tracks, so they can show no drift; keep them in the "
                "order in which they were read, or leave out --drift"
            )
        tracks = track_numbers(even)
    level, scale = float(np.median(values[~wild])), float(np.ptp(values[~wild]))
    scaled = np.where(wild, 0, values - level) / (scale or 1)
    return Readings(places, scaled, 1.0 * ~wild, thresholds / (scale or 1), tracks), level, scale


def _fits_single(level: float, scale: float) -> bool:
    return abs(level) < 100 * scale and 1e-30 < scale < 1e30


def _wrapped(readings: Readings, layout: Layout) -> Readings:
    """Around the globe, repeat the readings beyond each edge, so that the two edges agree."""
    turn, width = 360 / layout.spacing, layout.shape[1] - 1
    whole = readings
    for shift in (-turn, turn) if layout.geographic and width > turn * 3 / 4 else ():
        moved = replace(readings, places=readings.places + np.array([0, shift]))
        moved = replace(moved, tracks=moved.tracks + whole.tracks.max() + 1)
        whole = whole.join(moved[np.abs(moved.places[:, 1] - width / 2) <= width / 2 + turn / 6])
    return whole


def _mesh_around(readings: Readings, layout: Layout) -> Mesh:
    low = np.floor(readings.places.min(axis=0).clip(None, 0)).astype(int)
    high = np.maximum(
        np.ceil(readings.places.max(axis=0)).astype(int), np.subtract(layout.shape, 1)
    )
    return Mesh(tuple(low.tolist()), tuple((high - low).tolist()), 1, layout.latitudes)


def _fit(
    readings: Readings,
    layout: Layout,
    settings: Settings,
    maps: Array,
    seed: int,
    scheduler: str | None,
    report: Callable[[str, float], None],
) -> Array:
    """Write the map and its realizations into `maps`, and return the drift."""
    mesh = coarsened(_mesh_around(readings, layout), ONE_PIECE)
    tiled = mesh.stride > 1
    if tiled and len(maps) > 1:
        raise ValueError(
            f"realizations need the map and the points around it to span under {ONE_PIECE:,} "
            "nodes; give a larger --spacing or a smaller --region"
        )
    fitter = Fitter(mesh, readings)
    stage = partial(report, "fitting a coarse map" if tiled else "fitting the map")
    surface, drift = fitter.fit(settings, readings.weights, progress=stage)
    if tiled:
        del fitter  # its memory is needed for the tiles
        level = replace(readings, values=readings.values - drift)
        stage = partial(report, "fitting tiles")
        fit_tiles(level, surface, replace(settings, drift_size=0), maps[0], stage, scheduler)
        return drift
    window = tuple(slice(-low, n - low) for low, n in zip(mesh.corner, layout.shape, strict=True))
    maps[:], random = surface.nodes()[window], np.random.default_rng(seed)
    for number in range(1, len(maps)):
        report("drawing realizations", number / len(maps))
        maps[number] += fitter.departure(surface, random).nodes()[window]
    return drift
