"""From scattered readings to a map, with no settings to guess."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import whole
from helicoid.arrays import Array, Mask
from helicoid.io.field import Axis, Field
from helicoid.methods.gridding import limits
from helicoid.methods.gridding.energy import Mesh, Settings, cell_width
from helicoid.methods.gridding.finished import blank_far_nodes, keep_within
from helicoid.methods.gridding.layout import Layout, lay_out
from helicoid.methods.gridding.limits import ONE_PIECE
from helicoid.methods.gridding.neighbours import cells_of, declustered, track_step
from helicoid.methods.gridding.peaks import restore_peaks
from helicoid.methods.gridding.screening import Screening, screen
from helicoid.methods.gridding.surface import Fitter, Readings
from helicoid.methods.gridding.tiles import coarsened, fit_tiles
from helicoid.methods.gridding.trials import Survey
from helicoid.methods.gridding.validation import FAR_OUT, Choice, Validation, choose_settings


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
    robust: bool = True
    """False if every reading was trusted in full, as the caller or the trials chose."""
    least_squares: bool = False
    """True if bad readings were set aside, but the others' misfits all counted in full."""
    peaks: int = 0
    """How many readings were kept as the tops of sharp anomalies."""
    tracks: bool = False
    """True if the readings were weighed and judged as those of tracks."""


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
    y_spacing: float | None = None,
    bounds: Sequence[float] | None = None,
    peaks: bool | None = None,
    least_squares: bool = False,
    tracks: bool | None = None,
) -> Gridded:
    """Make a map from scattered readings, with a spline in tension.

    The map balances its misfit to the readings against the roughness::

        (1 - tension) (∇²m)² + tension ‖∇m‖²

    Settings that are not given are chosen by cross-validation. Give both `tension` and `epsilon` to
    skip that search.

    Parameters
    ----------
    x : array_like
        The x of each reading.
    y : array_like
        The y of each reading.
    values : array_like
        The readings. Those with NaN are left out.
    spacing : float, optional
        The distance between nodes; a round number by default.
    region : sequence of float, optional
        (xmin, xmax, ymin, ymax), with nodes on its edges. By default it holds all the points.
    geographic : bool, optional
        Take x and y as longitude and latitude.
    tension : float, optional
        From 0, a thin plate, to 1, a membrane.
    epsilon : float, optional
        The weight of smoothness against fit, with lengths in cells.
    anisotropy : float, optional
        How many times longer than wide the features are. It is 1 if only `tension` and `epsilon`
        are given.
    azimuth : float, optional
        The direction of their length, in degrees clockwise from north.
    robust : bool, optional
        Set wild readings aside, and trust doubtful ones less.
    drift : bool, optional
        Take out a level that wanders along tracks. The readings must be in the order in which they
        were taken.
    drift_size : float, optional
        The size of the drift, as a multiple of the noise.
    drift_length : float, optional
        The number of readings over which the drift forgets its level.
    blank : float, optional
        Nodes farther than this from any reading become NaN. On the globe it is in degrees of
        latitude.
    realizations : int, optional
        Also make so many random maps that the readings allow as well.
    seed : int, optional
        The seed of the realizations.
    scheduler : str, optional
        The address of a Dask scheduler, or "local", to share out a large job.
    progress : callable, optional
        Called now and then with the name of the stage and the share of it that is done.
    y_spacing : float, optional
        The distance between nodes along y, if its unit is unlike that of x. A cell then counts as
        square.
    bounds : sequence of float, optional
        (low, high), at which the map is cut off.
    peaks : bool, optional
        Put back the sharp anomalies that smoothing rounds off. It is on unless `epsilon` is given.
    least_squares : bool, optional
        Trust in full all the readings that are not set aside.
    tracks : bool, optional
        Count the readings of one cell as one, and keep those that agree with their own track. It is
        on where the rows follow tracks, unless `epsilon` or a drift is given.

    Returns
    -------
    Gridded
        `map` is a `Field` [y, x], with `realizations` beside it. `settings` and `validation` tell
        what was chosen and the error to expect. `used`, `set_aside` and `drift` have an entry for
        each reading.

    References
    ----------
    Fomel, *Three-dimensional seismic data regularization*, chapter "Choice of regularization and
    numerical results", section "Mathematical theory of splines in tension".

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import grid
    >>> x, y = np.random.default_rng(0).uniform(0, 4, (2, 60))
    >>> made = grid(x, y, x + y, spacing=1.0, tension=0.2, epsilon=0.1)
    >>> round(float(made.map.values[2, 2]), 1)
    4.0
    """
    realizations, seed = whole(realizations, "realizations"), whole(seed, "seed")
    report = progress or (lambda stage, share: None)
    given = limits.given_settings(
        tension, epsilon, anisotropy, azimuth, drift, drift_size, drift_length
    )
    if realizations < 0 or seed < 0 or (blank is not None and not blank > 0):
        raise ValueError("realizations and seed cannot be negative, and blank must be above zero")
    limits.check_bounds(bounds)
    xs, ys, zs, known = limits.checked_columns(x, y, values)
    layout = lay_out((xs[known], ys[known], zs[known]), spacing, y_spacing, region, geographic)
    limits.check_size(layout, len(zs), realizations)
    places = layout.places(xs, ys)
    rows = np.flatnonzero(known)[limits.near_map(places[known], layout)]
    places, aspect = places[rows], float(cell_width(layout.latitudes, np.median(places[rows, 0])))

    report("looking for bad readings", 0)
    even, peaks = places * [1, aspect], epsilon is None if peaks is None else peaks
    drifting, complete = given.get("drift_size") != 0, limits.is_complete(given)
    step = track_step(even) if tracks or drifting or not complete else None
    tracks = bool(step and epsilon is None and not drifting) if tracks is None else bool(tracks)
    found = Screening.trusting(len(rows))
    if robust or peaks:
        found = screen(even, zs[rows], step if tracks else None)
    prepared = partial(_readings, places, zs[rows], _track_numbers(even, step, drifting))
    trusted = replace(Screening.trusting(len(rows)), peaks=found.peaks, noise=found.noise)
    if not robust:
        found = trusted
    elif least_squares:
        found = replace(found, thresholds=trusted.thresholds)
    elif not peaks:
        found = replace(found, thresholds=np.where(found.spared, np.inf, found.thresholds))
    readings, level, scale = prepared(found)
    choice = Choice(Settings(**{"tension": 1.0, "epsilon": 1.0, **given}))
    if scale and not complete:
        survey = Survey(aspect, step, tracks)
        choice = choose_settings(readings, _mesh_around(readings, layout), survey, given, report)
    settings, validation = choice.settings, choice.validation
    if validation:
        rms, mean = scale * validation.rms_error, scale * validation.mean_error
        validation = replace(validation, rms_error=rms, mean_error=mean)
    if choice.keep_all:
        found, robust = trusted, False
        readings, level, scale = prepared(found)
    elif choice.least_squares:
        readings, least_squares = replace(readings, thresholds=trusted.thresholds), True
    if tracks:
        readings = replace(readings, weights=declustered(readings.weights, cells_of(places)))

    # Single precision will do, unless the values are far from zero for their range.
    maps = np.zeros((1 + realizations, *layout.shape), "f4" if _fits_single(level, scale) else "f8")
    wander = np.zeros(len(readings))
    if scale:
        wander = _fit(_wrapped(readings, layout), layout, settings, maps, seed, scheduler, report)
    maps *= scale
    maps += level
    good, wander = ~found.wild, scale * wander[: len(rows)]
    sharp = found.spared & bool(peaks)
    if peaks:
        sharp[restore_peaks(maps, places, zs[rows] - wander, found, aspect)] = True
    if bounds is not None:
        keep_within(maps, *bounds)
    if blank is not None:
        blank_far_nodes(maps, readings.places[good], layout, blank, report)
    (used, set_aside), drifts = np.zeros((2, len(zs)), bool), np.full(len(zs), np.nan)
    used[rows], set_aside[rows], drifts[rows] = good, ~good, wander
    others = Field(maps[1:], [Axis(1, 1, "Realization"), *layout.axes]) if realizations else None
    drifted, map = drifts if settings.drift_size else None, Field(maps[0], layout.axes)
    trust = robust, robust and least_squares, int(sharp.sum()), tracks
    return Gridded(map, settings, validation, used, set_aside, drifted, others, *trust)


def _track_numbers(places: Array, step: float | None, drifting: bool) -> Array:
    if not drifting:
        return np.zeros(len(places), np.int64)
    if step is None:
        raise ValueError(
            "these rows do not follow tracks, so they can show no drift; keep them in the "
            "order in which they were read, or leave out --drift"
        )
    from helicoid.methods.gridding.tracks import track_numbers  # which brings in the solvers

    return track_numbers(places)


def _readings(
    places: Array, values: Array, tracks: Array, found: Screening
) -> tuple[Readings, float, float]:
    """The readings, weighted and scaled to unit range, and the level and scale to put back."""
    good = ~found.wild
    level, scale = float(np.median(values[good])), float(np.ptp(values[good]))
    scaled = np.clip((values - level) / (scale or 1), -FAR_OUT, FAR_OUT)
    thresholds = found.thresholds / (scale or 1)
    return Readings(places, scaled, 1.0 * good, thresholds, tracks), level, scale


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
    low = np.floor([min(each.min(), 0) for each in readings.places.T]).astype(int)
    high = np.ceil([each.max() for each in readings.places.T]).astype(int)
    high = np.maximum(high, np.subtract(layout.shape, 1))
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
