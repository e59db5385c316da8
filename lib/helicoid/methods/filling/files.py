"""Filling a file on disk: open it, find its geometry, fill it in patches, and write it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import helicoid
from helicoid.io.field import Field
from helicoid.io.formats import (
    Format,
    PathLike,
    format_of,
    open_volume,
    output_format,
    write_volume,
)
from helicoid.io.scatter import Numbers
from helicoid.io.traces.new_headers import completed
from helicoid.io.traces.segy import open_layout, open_on_grid, open_survey
from helicoid.io.volumes import Excerpt, Volume
from helicoid.kernels.threads import limited_to
from helicoid.methods.filling.choice import Choice
from helicoid.methods.filling.job import FillJob, with_gaps
from helicoid.methods.filling.limits import check_file, check_jobs, check_patch
from helicoid.methods.filling.parts import workspace
from helicoid.methods.filling.race import Report
from helicoid.methods.filling.settings import FillSettings, Method

UNPREDICTABLE = 1.0  # dB, below which the restored samples tell next to nothing


@dataclass(frozen=True)
class FilledFile:
    """What `fill_file` did."""

    choice: Choice
    notes: tuple[str, ...]
    """The sentences that `helicoid fill` prints."""
    preview: dict[str, Field]
    """If asked for: the middle part "Before" and "After", and on a given grid the fold of each."""


def fill_file(
    path: PathLike,
    output: PathLike,
    *,
    keys: Sequence[str | int] | None = None,
    spacing: Numbers = None,
    origin: Numbers = None,
    densify: int | Sequence[int] = 1,
    method: Method = "auto",
    radii: Sequence[int] | None = None,
    filter: Sequence[int] | None = None,
    waves: int | None = None,
    brief: bool = False,
    noise: float | None = None,
    iterations: int | None = None,
    krige: bool = False,
    steady: bool = False,
    blend: Sequence[float] | None = None,
    mute: bool = False,
    keep_zeros: bool = False,
    patch: Sequence[int] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    format: Format | None = None,
    line_bytes: tuple[int, int] | None = None,
    extra_headers: bool = False,
    preview: bool = False,
    progress: Report | None = None,
    tell: Callable[[str], None] | None = None,
) -> FilledFile:
    """Restore the missing traces or samples of a file, as ``helicoid fill`` does.

    `fill` explains the methods. A large volume is filled in patches, and a stopped run goes on from
    the finished ones.

    Parameters
    ----------
    path : str or path
        The file with gaps.
    output : str or path
        The file to write. Its suffix tells the format.
    keys : sequence of str or int, optional
        1 to 4 trace-header keys to grid the traces on, the slowest first. By default the geometry
        of a SEG-Y or SU file is found from its headers.
    spacing : float or sequence of float, optional
        The step of the grid along each key.
    origin : float or sequence of float, optional
        The first node of the grid along each key.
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
    brief : bool, optional
        For "pwd": save time, where gaps are narrow.
    noise : float, optional
        For "fourier": the share of the power that is noise.
    iterations : int, optional
        Those of the fill. Wide gaps need more.
    krige : bool, optional
        Estimate the restored traces once more, by kriging under the local covariances that the
        first fill gives.
    steady : bool, optional
        Krige with the same bits on every CPU.
    blend : sequence of float, optional
        The weights of the method's result and of straight lines across the gaps.
    mute : bool, optional
        Set restored traces to zero where their neighbours are muted.
    keep_zeros : bool, optional
        Take all-zero traces as data, not as missing.
    patch : sequence of int, optional
        The size of a patch along each axis of the output.
    jobs : int, optional
        The number of cores to use; all by default. The result is the same.
    scheduler : str, optional
        The address of a Dask scheduler, or "local", to share out a large job.
    format : str, optional
        The format of the input, as for `helicoid.io.read`. By default its suffix tells it.
    line_bytes : (int, int), optional
        Where trace headers keep the inline and crossline numbers, if not at 189 and 193.
    extra_headers : bool, optional
        Keep the extra trace headers of SEG-Y revision 2, which segyio cannot open.
    preview : bool, optional
        Also return the middle part, before and after.
    progress : callable, optional
        Called now and then with the name of the stage and the share of it that is done.
    tell : callable, optional
        Called with each note as soon as it is known.

    Returns
    -------
    FilledFile
        `choice` has the settings, `notes` the sentences that the command prints, and `preview` the
        excerpts.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import fill_file
    >>> plane = np.add.outer(np.arange(9.0), np.arange(9.0))
    >>> plane[4, 4] = np.nan
    >>> np.save("holed.npy", plane)
    >>> done = fill_file("holed.npy", "whole.npy", method="laplacian", iterations=10)
    >>> round(float(np.load("whole.npy")[4, 4]), 3)
    8.0
    """
    path, output = Path(path), Path(output)
    whole = output_format(output) in ("nc", "raster")
    check_jobs(jobs)
    status = path.stat()
    if output.exists() and output.samefile(path):
        raise ValueError(f"{path} is an input; choose another name for the output")
    format = format or format_of(path)
    keep_zeros = keep_zeros or format in ("nc", "raster")
    volume = _open(path, format, line_bytes, keys, spacing, origin, keep_zeros)
    volume = with_gaps(volume, densify, keep_zeros=keep_zeros)
    check_file(volume, output, whole=whole)
    mute = mute or format in ("segy", "su")
    wanted = FillSettings(
        method, radii, filter, waves, iterations, krige, noise, blend, mute, brief, steady
    )
    job = FillJob(volume, wanted, patch, progress)
    check_patch(job.patches.patch_shape, job.finer)
    name = [helicoid.__version__, str(path.resolve()), status.st_size, status.st_mtime_ns]
    name += map(str, (volume.shape, volume.axes, job.patches.patch_shape, job.patches.counts))
    name += map(str, (wanted, keep_zeros, line_bytes, keys))
    tell = tell or (lambda note: None)
    with limited_to(jobs), workspace(output.with_name(f"{output.name}.patches"), name) as parts:
        job.find_gaps(completed(volume) if output_format(output) in ("segy", "su") else None)
        for note in volume.notes:
            tell(note)
        job.run(parts, scheduler)
        excerpt = Excerpt(volume) if preview else None
        blocks = excerpt.watch(job.blocks()) if excerpt else job.blocks()
        changes = write_volume(output, volume, blocks, complete=True, extra_headers=extra_headers)
    summary = [*_summary(job), *changes]
    for note in summary:
        tell(note)
    return FilledFile(job.choice, (*volume.notes, *summary), excerpt.fields() if excerpt else {})


def _open(
    path: Path,
    format: Format,
    line_bytes: tuple[int, int] | None,
    keys: Sequence[str | int] | None,
    spacing: Numbers,
    origin: Numbers,
    keep_zeros: bool,
) -> Volume:
    if not keys and (spacing is not None or origin is not None):
        raise ValueError("--spacing and --origin need --keys, such as --keys offset")
    if keys and line_bytes:
        raise ValueError("give the bytes of the line numbers as --keys, without --line-bytes")
    if format not in ("segy", "su"):
        if keys:
            raise ValueError(f"--keys needs trace headers, and {path} is neither SEG-Y nor SU")
        return open_volume(path, format)
    file = open_layout(path, su=format == "su")
    if keys:
        names = [keys] if isinstance(keys, str) else keys
        return open_on_grid(file, names, spacing, origin, keep_zeros=keep_zeros)
    return open_survey(file, line_bytes)


def _summary(job: FillJob) -> list[str]:
    if not job.missing:
        return ["Nothing is missing, so the output is a copy. --densify adds traces."]
    shape, choice, lines = job.volume.shape, job.choice, []
    if len(job.patches) > 1:
        earlier = f", {job.resumed} of them from a stopped run" if job.resumed else ""
        lines.append(f"{len(job.patches)} patches of shape {job.patches.patch_shape}{earlier}.")
    filled = job.missing - job.left
    share = filled / math.prod(shape)
    lines.append(f"Filled {filled:,} samples, {share:.1%} of shape {shape}, with {choice.settings}")
    if job.was_told:
        lines.append("The settings were all given, so no trial was made to estimate the error.")
    elif math.isnan(choice.error):
        lines.append("Too little is known to estimate the error.")
    else:
        lines.append(
            f"Expect an RMS error of about {choice.error:.3g} ({choice.snr:.1f} dB), as on known "
            "samples that were withheld for a trial."
        )
    if choice.snr < UNPREDICTABLE:
        lines.append(
            "These data cannot be predicted from their neighbours: the restored samples are no "
            "nearer the truth than zeros, or hardly."
        )
    if job.left:
        lines.append(f"{job.left:,} samples are too far from data; try a larger --patch.")
    return lines
