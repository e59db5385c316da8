"""Filling a file on disk: open it, find its geometry, fill it in patches, and write it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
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
from helicoid.io.traces.inspection import open_layout
from helicoid.io.traces.new_headers import completed
from helicoid.io.traces.overrides import SampleFormat
from helicoid.io.traces.segy import open_on_grid, open_survey
from helicoid.io.traces.segy_writing import ask_to_mark
from helicoid.io.volumes import Excerpt, Volume
from helicoid.kernels.threads import limited_to
from helicoid.methods.filling.finishing import Choice
from helicoid.methods.filling.job import FillJob, with_gaps
from helicoid.methods.filling.limits import check_file, check_jobs, check_patch
from helicoid.methods.filling.options import FillOptions
from helicoid.methods.filling.parts import workspace
from helicoid.methods.filling.race import Report
from helicoid.methods.filling.settings import Method

DIFFERENT = 1.5  # dB between kinds of gap, from which each gets its own figure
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
    level: float | None = None,
    balance: bool = False,
    replace_bad: bool = False,
    mark: int | None = None,
    sample_format: SampleFormat | None = None,
    sample_count: int | None = None,
    trace_codes: Sequence[int] | None = None,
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
    level : float, optional
        The weight of level kriging, which follows no dips and averages out noise.
    balance : bool, optional
        Balance the traces for the fill, and keep spikes, noisy traces and null values out of it.
    replace_bad : bool, optional
        Also replace those, as if they were missing.
    mark : int, optional
        The first byte of an unused trace-header word, which is set to 1 on restored traces.
    sample_format : str, optional
        What the samples of a SEG-Y file are, whatever its header says: "ibm", "ieee", "ieee64",
        "int32", "int24", "int16" or "int8".
    sample_count : int, optional
        The number of samples in a trace, whatever the headers say.
    trace_codes : sequence of int, optional
        The codes at byte 29 of the trace headers that stand for seismic data.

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
    options = FillOptions.of(locals())
    return fill_with_options(Path(path), Path(output), options, progress, tell)


def fill_with_options(
    path: Path,
    output: Path,
    options: FillOptions,
    progress: Report | None,
    tell: Callable[[str], None] | None,
) -> FilledFile:
    """The work of `fill_file`, and of the command."""
    written = output_format(output)
    check_jobs(options.jobs)
    status = path.stat()
    if output.exists() and output.samefile(path):
        raise ValueError(f"{path} is an input; choose another name for the output")
    format = options.format or format_of(path)
    keep_zeros = options.keep_zeros or format in ("nc", "raster")
    volume = _open(path, format, options, keep_zeros)
    volume = with_gaps(
        volume, 1 if options.densify is None else options.densify, keep_zeros=keep_zeros
    )
    check_file(volume, output, whole=written in ("nc", "raster"))
    if options.mark is not None:
        ask_to_mark(volume, options.mark, written)
    wanted = replace(options.settings, mute=options.settings.mute or format in ("segy", "su"))
    job = FillJob(volume, wanted, options.patch, progress, replace_bad=options.replace_bad)
    check_patch(job.patches.patch_shape, job.finer)
    name = [helicoid.__version__, str(path.resolve()), status.st_size, status.st_mtime_ns]
    name += map(str, (volume.shape, volume.axes, job.patches.patch_shape, job.patches.counts))
    name += map(str, (wanted, keep_zeros, options.overrides, options.keys, options.replace_bad))
    tell = tell or (lambda note: None)
    folder = output.with_name(f"{output.name}.patches")
    with limited_to(options.jobs), workspace(folder, name) as parts:
        job.find_gaps(completed(volume) if written in ("segy", "su") else None)
        notes = [*volume.notes, *job.notes]
        for note in notes:
            tell(note)
        job.run(parts, options.scheduler)
        excerpt = Excerpt(volume) if options.preview else None
        blocks = excerpt.watch(job.blocks()) if excerpt else job.blocks()
        extra = options.extra_headers
        changes = write_volume(output, volume, blocks, complete=True, extra_headers=extra)
    summary = [*_summary(job), *changes]
    for note in summary:
        tell(note)
    return FilledFile(job.choice, (*notes, *summary), excerpt.fields() if excerpt else {})


def _open(path: Path, format: Format, options: FillOptions, keep_zeros: bool) -> Volume:
    keys, told = options.keys, options.overrides
    if not keys and (options.spacing is not None or options.origin is not None):
        raise ValueError("--spacing and --origin need --keys, such as --keys offset")
    if keys and told.line_bytes:
        raise ValueError("give the bytes of the line numbers as --keys, without --line-bytes")
    if format not in ("segy", "su"):
        if keys:
            raise ValueError(f"--keys needs trace headers, and {path} is neither SEG-Y nor SU")
        return open_volume(path, format, told)
    file = open_layout(path, su=format == "su", told=told)
    if keys:
        names = [keys] if isinstance(keys, str) else keys
        return open_on_grid(file, names, options.spacing, options.origin, keep_zeros=keep_zeros)
    return open_survey(file, told.line_bytes)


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
    ratios = [snr for *_, snr in choice.by_width]
    if ratios and max(ratios) > min(ratios) + DIFFERENT:
        kinds = [
            f"{snr:.1f} dB at {low if low == high else f'{low} to {high}'}"
            for low, high, snr in choice.by_width
        ]
        lines.insert(
            -1, f"The error depends on the width of the gap, in traces: {', '.join(kinds)}."
        )
    if max(ratios, default=choice.snr) < UNPREDICTABLE:
        lines.append(
            "These data cannot be predicted from their neighbours: the restored samples are no "
            "nearer the truth than zeros, or hardly."
        )
    if job.left:
        lines.append(f"{job.left:,} samples are too far from data; try a larger --patch.")
    return lines
