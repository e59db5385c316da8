"""From scattered readings to a map, with no settings to guess."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Mask
from helicoid.io.field import Axis, Field
from helicoid.methods.gridding import limits
from helicoid.methods.gridding.energy import Mesh, Settings, cell_width
from helicoid.methods.gridding.finished import blank_far_nodes, keep_within
from helicoid.methods.gridding.kriging import Covariance, Kriging, fit_covariance
from helicoid.methods.gridding.layout import Layout, lay_out
from helicoid.methods.gridding.limits import ONE_PIECE
from helicoid.methods.gridding.neighbours import (
    cells_of,
    declustered,
    holds_course,
    track_step,
    usual_gap,
)
from helicoid.methods.gridding.options import MapOptions
from helicoid.methods.gridding.peaks import restore_peaks
from helicoid.methods.gridding.screening import Screening, screen
from helicoid.methods.gridding.surface import Fitter, Readings
from helicoid.methods.gridding.tiles import coarsened, fit_tiles
from helicoid.methods.gridding.trials import Split, Survey
from helicoid.methods.gridding.uncertainty import deviations, roughness, withheld_errors
from helicoid.methods.gridding.validation import FAR_OUT, Choice, Validation, choose_settings, raced

HEAVIEST = 100  # times the weight of a reading with the median error
USUAL = {"tension": 1.0, "epsilon": 1.0}  # for values that are all equal
TOO_LARGE = (
    f"realizations need the map and the points around it to span under {ONE_PIECE:,} nodes; give "
    "a larger --spacing or a smaller --region"
)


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
    uncertainty: Field | None = None
    """[y, x]: the standard deviation of a new reading about the map, if it was asked for."""
    kriging: float = 0.0
    """The share of the map that is kriged. The rest is the spline."""
    covariance: Covariance | None = None
    """That of the kriging and of the uncertainty, if there is either."""
    slopes: bool = False
    """True if readings were set aside that only the slope around them shows to be bad."""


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
    errors: ArrayLike | None = None,
    uncertainty: bool = False,
    kriging: float | None = None,
    slopes: bool | None = None,
) -> Gridded:
    """Make a map from scattered readings, with a spline in tension or by kriging.

    The spline balances its misfit to the readings against the roughness::

        (1 - tension) (∇²m)² + tension ‖∇m‖²

    Settings that are not given are chosen by cross-validation. Give both `tension` and `epsilon` to
    skip that search. If none is given, kriging is tried too.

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
        Also make so many random maps that the readings allow as well. They are calibrated as
        the uncertainty is, unless every setting is given and that is not asked for.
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
    errors : array_like, optional
        The standard deviation of each reading. Its weight is the square of the median one over it.
    uncertainty : bool, optional
        Also map the standard deviation of a new reading about the map.
    kriging : float, optional
        The share of the map, from 0 to 1, that is kriged with the most likely covariance.
    slopes : bool, optional
        Also set aside readings that lie far off the slope around them. It is on unless `epsilon`
        is given.

    Returns
    -------
    Gridded
        `map` is a `Field` [y, x], with `uncertainty` and `realizations` beside it. `settings`,
        `kriging` and `validation` tell what was chosen and the error to expect. `used`, `set_aside`
        and `drift` have an entry for each reading.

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
    return make_map(x, y, values, errors, MapOptions.among(locals()))


def make_map(
    x: ArrayLike, y: ArrayLike, values: ArrayLike, errors: ArrayLike | None, options: MapOptions
) -> Gridded:
    """The work of `grid`."""
    xs, ys, zs, known = limits.checked_columns(x, y, values)
    sizes, given = limits.checked_errors(errors, np.shape(values)), options.given
    steps, closely = (options.spacing, options.y_spacing), options.epsilon is None
    points = xs[known], ys[known], zs[known]
    layout = lay_out(points, *steps, options.region, options.geographic, closely)
    limits.check_size(layout, len(zs), options.realizations, options.uncertainty)
    places = layout.places(xs, ys)
    rows = np.flatnonzero(known)[limits.near_map(places[known], layout)]
    places, aspect = places[rows], float(cell_width(layout.latitudes, np.median(places[rows, 0])))

    options.report("looking for bad readings", 0)
    even, peaks = places * [1, aspect], options.wants(options.peaks)
    survey = _survey(even, aspect, options)
    found = _screened(even, zs[rows], survey, options)
    tracks = _track_numbers(even, survey.step, given.get("drift_size") != 0)
    prepared = partial(_readings, places, zs[rows], _weights(sizes, rows), tracks)
    readings, level, scale = prepared(found)
    mesh, choice = _mesh_around(readings, layout), Choice(Settings(**USUAL | given))
    if options.realizations and coarsened(mesh, ONE_PIECE) != mesh:
        raise ValueError(TOO_LARGE)

    @cache
    def gap() -> float:
        return max(usual_gap(even[readings.weights > 0]), 0.25)

    if scale and not options.complete:
        choice = choose_settings(readings, mesh, survey, gap(), given, options.report)
    first_scale, robust = scale, options.robust and not choice.keep_all
    if choice.keep_all:
        found = replace(Screening.trusting(len(rows)), peaks=found.peaks, noise=found.noise)
        readings, level, scale = prepared(found)
        gap.cache_clear()
    elif choice.least_squares:
        readings = replace(readings, thresholds=np.full(len(rows), np.inf))

    @cache
    def kriging() -> Kriging:
        options.report("fitting a covariance", 0)
        return fit_covariance(readings, aspect, gap())

    if scale and (options.kriging or _worth_kriging(options, choice, mesh, gap)):
        choice = raced(choice, kriging(), options.kriging)
    # Single precision will do, unless the values are far from zero for their range.
    kind, share = "f4" if _fits_single(level, scale) else "f8", choice.kriging
    maps, wander = np.zeros((1 + options.realizations, *layout.shape), kind), np.zeros(len(rows))
    drawn = bool(options.realizations and (choice.split or share))
    calibrated = bool(scale) and (options.uncertainty or drawn)
    if scale and share < 1:
        weights = readings.weights
        weights = declustered(weights, cells_of(places)) if survey.declustered else weights
        held = _wrapped(replace(readings, weights=weights), layout)
        wander = _fit(held, layout, choice.settings, maps[:1] if calibrated else maps, options)
        wander = wander[: len(rows)]
    if share:
        options.report("kriging", 0)
        maps[0] += share * (kriging().of(_wrapped(readings, layout)).nodes(layout.shape) - maps[0])
    spread = np.zeros((1 if options.uncertainty else 0, *layout.shape), kind)
    if calibrated:
        readings = replace(readings, values=readings.values - wander)
        split = Split.of(readings, survey, gap(), every=True)
        _calibrate(maps, spread, split, layout, choice, kriging, options)
    maps *= scale
    maps += level
    spread *= scale

    good, wander = ~found.wild, scale * wander
    sharp = found.spared & peaks
    if peaks:
        sharp[restore_peaks(maps, places, zs[rows] - wander, found, aspect)] = True
    if options.bounds is not None:
        keep_within(maps, *options.bounds)
    if options.blank is not None:
        blank_far_nodes(maps, places[good], layout, options.blank, options.report)
        spread[:, np.isnan(maps[0])] = np.nan
    (used, set_aside), drifts = np.zeros((2, len(zs)), bool), np.full(len(zs), np.nan)
    used[rows], set_aside[rows], drifts[rows] = good, ~good, wander
    stacked = [Axis(1, 1, "Realization"), *layout.axes]
    return Gridded(
        Field(maps[0], layout.axes),
        choice.settings,
        choice.validation(first_scale),
        used,
        set_aside,
        drifts if choice.settings.drift_size else None,
        Field(maps[1:], stacked) if options.realizations else None,
        robust,
        robust and (options.least_squares or choice.least_squares),
        int(sharp.sum()),
        survey.declustered,
        Field(spread[0], layout.axes) if options.uncertainty else None,
        share,
        kriging().covariance if share or calibrated else None,
        found.sloping,
    )


def _survey(places: Array, aspect: float, options: MapOptions) -> Survey:
    """Whether the rows follow tracks, and whether they are weighed so."""
    drifting = options.given.get("drift_size") != 0
    if options.tracks or drifting:
        return Survey(aspect, track_step(places), bool(options.tracks))
    withholds = options.uncertainty or options.kriging or not options.complete
    step = track_step(places) if withholds else None
    step = step if step and holds_course(places) else None
    return Survey(aspect, step, bool(step) and options.wants(options.tracks))


def _screened(places: Array, values: Array, survey: Survey, options: MapOptions) -> Screening:
    """The verdict on each reading, as far as the caller wants one."""
    trusting, peaks = Screening.trusting(len(values)), options.wants(options.peaks)
    if not (options.robust or peaks):
        return trusting
    step = survey.step if survey.declustered else None
    found = screen(places, values, step, options.robust and options.wants(options.slopes))
    if not options.robust:
        return replace(trusting, peaks=found.peaks, noise=found.noise)
    if options.least_squares:
        return replace(found, thresholds=trusting.thresholds)
    if not peaks:
        return replace(found, thresholds=np.where(found.spared, np.inf, found.thresholds))
    return found


def _weights(errors: Array | None, rows: Array) -> Array:
    if errors is None or not errors[rows].any():
        return np.ones(len(rows))
    ratios = errors[rows] / np.median(errors[rows][errors[rows] > 0])
    return np.asarray(1 / np.square(np.clip(ratios, 1 / math.sqrt(HEAVIEST), 1e6)))


def _worth_kriging(
    options: MapOptions, choice: Choice, mesh: Mesh, gap: Callable[[], float]
) -> bool:
    """Whether all was left to choose, for stations on a flat map that has nodes between them."""
    if options.kriging is not None or options.given != {"drift_size": 0}:
        return False
    if choice.split is None or choice.split.run:  # on tracks it doubles the time, and gains nothing
        return False
    widths = cell_width(mesh.latitudes, mesh.corner[0] + np.arange(mesh.size[0] + 1))
    flat = widths.max() < 1.5 * widths.min() and not (
        mesh.latitudes and mesh.size[1] * mesh.latitudes[1] > 180
    )
    return bool(flat and gap() >= 0.5 and mesh.length <= ONE_PIECE)


def _calibrate(
    maps: Array,
    spread: Array,
    split: Split,
    layout: Layout,
    choice: Choice,
    kriging: Callable[[], Kriging],
    options: MapOptions,
) -> None:
    """Write the realizations after the first map, and the uncertainty if there is room for it."""
    if not split.folds:
        raise ValueError("the uncertainty is measured on withheld readings, and needs 10 places")
    model = kriging()
    mesh = coarsened(_mesh_around(split.readings, layout), ONE_PIECE)
    while 4 * mesh.stride <= model.gap:
        mesh = replace(mesh, stride=2 * mesh.stride)
    settings, stage = replace(choice.settings, drift_size=0), "measuring the uncertainty"
    tested = withheld_errors(
        split, mesh, settings, model, choice.kriging, partial(options.report, stage)
    )
    factor = roughness(split, *tested, model.aspect, layout.shape)
    model = model.of(_wrapped(split.readings, layout))
    if len(spread):
        spread[0] = factor * deviations(model, layout.shape)
    departures = model.departures(layout.shape, len(maps) - 1, options.seed)
    for number in range(1, len(maps)):
        options.report("drawing realizations", number / len(maps))
        maps[number] = maps[0] + factor * next(departures)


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
    places: Array, values: Array, weights: Array, tracks: Array, found: Screening
) -> tuple[Readings, float, float]:
    """The readings, weighted and scaled to unit range, and the level and scale to put back."""
    good = ~found.wild
    level, scale = float(np.median(values[good])), float(np.ptp(values[good]))
    scaled = np.clip((values - level) / (scale or 1), -FAR_OUT, FAR_OUT)
    thresholds = found.thresholds / (scale or 1)
    return Readings(places, scaled, weights * good, thresholds, tracks), level, scale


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
    readings: Readings, layout: Layout, settings: Settings, maps: Array, options: MapOptions
) -> Array:
    """Write the spline and its own realizations into `maps`, and return the drift."""
    mesh, report = coarsened(_mesh_around(readings, layout), ONE_PIECE), options.report
    tiled = mesh.stride > 1
    if tiled and len(maps) > 1:
        raise ValueError(TOO_LARGE)
    fitter = Fitter(mesh, readings)
    stage = partial(report, "fitting a coarse map" if tiled else "fitting the map")
    surface, drift = fitter.fit(settings, readings.weights, progress=stage)
    if tiled:
        del fitter  # its memory is needed for the tiles
        level = replace(readings, values=readings.values - drift)
        stage = partial(report, "fitting tiles")
        fit_tiles(
            level, surface, replace(settings, drift_size=0), maps[0], stage, options.scheduler
        )
        return drift
    window = tuple(slice(-low, n - low) for low, n in zip(mesh.corner, layout.shape, strict=True))
    maps[:], random = surface.nodes()[window], np.random.default_rng(options.seed)
    for number in range(1, len(maps)):
        report("drawing realizations", number / len(maps))
        maps[number] += fitter.departure(surface, random).nodes()[window]
    return drift
