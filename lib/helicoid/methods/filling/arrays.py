"""Filling with no settings to guess."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arguments import Samples, checked
from helicoid.arrays import Array, as_floating
from helicoid.io.field import Axis, Field
from helicoid.io.scatter import Numbers, Scatter, lay_grid
from helicoid.io.volumes import Volume, trace_reader
from helicoid.kernels.threads import limited_to
from helicoid.methods.filling.finishing import Choice
from helicoid.methods.filling.job import FillJob, with_gaps
from helicoid.methods.filling.limits import check_jobs, check_memory
from helicoid.methods.filling.options import gathered
from helicoid.methods.filling.race import Report
from helicoid.methods.filling.settings import FillSettings, Method


@dataclass(frozen=True)
class Filled:
    """The filled array, the settings chosen, and how they did on samples withheld for a trial."""

    values: Array
    choice: Choice
    axes: tuple[Axis, ...] = ()
    """Where the samples lie: in the units of `positions`, or else of the data's indices."""
    notes: tuple[str, ...] = ()
    """Sentences that name any bad traces."""


@checked
def fill(
    data: Samples,
    *,
    densify: int | Sequence[int] = 1,
    method: Method = "auto",
    radii: Sequence[int] | None = None,
    filter: Sequence[int] | None = None,
    waves: int | None = None,
    iterations: int | None = None,
    krige: bool = False,
    keep_zeros: bool = False,
    progress: Report | None = None,
    positions: ArrayLike | None = None,
    spacing: Numbers = None,
    origin: Numbers = None,
    noise: float | None = None,
    blend: Sequence[float] | None = None,
    mute: bool = False,
    brief: bool = False,
    jobs: int | None = None,
    steady: bool = False,
    level: float | None = None,
    balance: bool = False,
    replace_bad: bool = False,
) -> Filled:
    """Restore missing traces in seismic data, time last, or holes in any grid.

    Known samples come back bit for bit. Settings that are left open are chosen by cross-validation,
    and "auto" decides on `krige`, `blend`, `level`, `mute` and `balance` by itself.

    Parameters
    ----------
    data : array_like
        The samples. NaN and masked ones are missing, and so are all-zero traces. A mute is not
        missing.
    densify : int or sequence of int, optional
        Make the traces so many times as dense, along all their axes or along each.
    method : str, optional
        "auto" chooses by cross-validation. The others are "apef" (adaptive prediction-error
        filters), "pwd" (plane-wave destruction), "fourier" (a few plane waves in each patch), "pef"
        (one prediction-error filter) and "laplacian" (least curvature).
    radii : sequence of int, optional
        For "apef" and "pwd": the smoothing along each axis, in samples.
    filter : sequence of int, optional
        For "apef" and "pef": the size of the filter along each axis.
    waves : int, optional
        For "pwd": 1, or 2 where events cross.
    iterations : int, optional
        Those of the fill. Wide gaps need more.
    krige : bool, optional
        Estimate the restored traces once more, by kriging under the local covariances that the
        first fill gives.
    keep_zeros : bool, optional
        Take all-zero traces as data, not as missing.
    progress : callable, optional
        Called now and then with the name of the stage and the share of it that is done.
    positions : array_like, optional
        For traces that lie anywhere: a row of 1 to 4 numbers for each row of `data`. They are put
        on a grid with an axis for each column.
    spacing : float or sequence of float, optional
        The step of that grid along each axis.
    origin : float or sequence of float, optional
        Its first node along each axis.
    noise : float, optional
        For "fourier": the share of the power that is noise.
    blend : sequence of float, optional
        The weights of the method's result and of straight lines across the gaps.
    mute : bool, optional
        Set restored traces to zero where their neighbours are muted.
    brief : bool, optional
        For "pwd": save time, where gaps are narrow.
    jobs : int, optional
        The number of cores to use; all by default. The result is the same.
    steady : bool, optional
        Krige with the same bits on every CPU.
    level : float, optional
        The weight of level kriging, which follows no dips and averages out noise.
    balance : bool, optional
        Balance the traces for the fill, and keep spikes, noisy traces and null values out of it.
    replace_bad : bool, optional
        Also replace those, as if they were missing.

    Returns
    -------
    Filled
        `values` is the filled array, and `axes` says where its samples lie. `choice` has the
        settings, and how they did on samples withheld for a trial. `notes` names bad traces.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import fill
    >>> plane = np.add.outer(np.arange(9.0), np.arange(9.0))
    >>> plane[4, 4] = np.nan
    >>> round(float(fill(plane, method="laplacian", iterations=10).values[4, 4]), 3)
    8.0
    """
    wanted = gathered(FillSettings, locals())
    check_jobs(jobs)
    values = np.atleast_1d(as_floating(data))
    if positions is not None:
        volume = _on_grid(values, positions, spacing, origin, keep_zeros)
    elif spacing is None and origin is None:
        volume = Volume.of(Field(values))
    else:
        raise ValueError("a spacing or an origin needs the positions of the traces")
    volume = with_gaps(volume, densify, keep_zeros=keep_zeros)
    check_memory(volume)
    with limited_to(jobs):
        job = FillJob(
            volume,
            wanted,
            None if volume.scatter else volume.shape,
            progress,
            replace_bad=replace_bad,
        )
        job.find_gaps()
        job.run({})
        filled = np.empty(volume.shape, volume.dtype)
        for window, block in job.blocks():
            filled[window] = block
    return Filled(filled, job.choice, tuple(volume.axes), tuple(job.notes))


def _on_grid(
    traces: Array,
    positions: ArrayLike,
    spacing: Numbers,
    origin: Numbers,
    keep_zeros: bool,
) -> Volume:
    table = np.ma.filled(np.ma.asarray(positions, np.float64), np.nan)
    table = table[:, None] if table.ndim == 1 else table
    if traces.ndim != 2 or np.iscomplexobj(traces) or table.shape[:-1] != traces.shape[:1]:
        raise ValueError(
            "give real traces and their positions, a row for each; not shapes "
            f"{traces.shape} and {table.shape}"
        )
    keys = table.shape[1]
    axes, shape, places = lay_grid(table, [Axis()] * keys, spacing, origin, [0.0] * keys)
    live = (places >= -0.5).all(axis=1) & ~np.isnan(traces).all(axis=1)
    used = traces[live := live if keep_zeros else live & traces.any(axis=1)]
    if np.isnan(used).any(axis=1).all():
        raise ValueError("no trace is whole and live, so there is nothing to fill from")
    scatter = Scatter(places[live], shape, used.__getitem__)
    read = trace_reader(scatter.owners(), scatter.read, traces.dtype)
    return Volume((*shape, traces.shape[1]), [*axes, Axis()], traces.dtype, read, scatter=scatter)
