"""Restore missing traces in seismic data, or holes in any grid.

NaN samples, and absent, dead or all-zero traces, are missing; a mute is not. Time is the last axis.
Known samples come back bit for bit, headers are kept, and new traces get interpolated positions.
Whatever the flags leave open is chosen by cross-validation, and printed with the error to expect.

It reads and writes SEG-Y, SU, RSF, SEP, .npy, .h5 and .nc. A large volume is filled in overlapping
patches; if the run is stopped, the same command goes on from the finished ones.

Example:
    helicoid fill survey.sgy -o full.sgy --patch 20 50 150 --scheduler local
"""

import math
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np

import helicoid
from helicoid.arrays import Array
from helicoid.io.formats import format_of, open_volume, output_format, write_volume
from helicoid.io.volumes import Blocks, Volume, Window
from helicoid.methods.filling.arrays import density_factors, without_zero_traces
from helicoid.methods.filling.choice import Choice
from helicoid.methods.filling.settings import FillSettings, Method
from helicoid.methods.filling.volumes import PATCH_SAMPLES, PatchedFill, default_patch, workspace
from helicoid.programs.data._preview import Preview
from helicoid.programs.data.convert import FormatFlag, LineBytes
from helicoid.programs.machinery.progress import Progress


def run(
    file: Annotated[Path, "the data with gaps"],
    *,
    output: Annotated[Path, "the file to write; its suffix tells the format"],
    densify: Annotated[
        list[int] | None, "make the traces so many times as dense, along all their axes or each"
    ] = None,
    method: Annotated[
        Method, "adaptive filters, plane-wave destruction, one filter, or least curvature"
    ] = "auto",
    radii: Annotated[list[int] | None, "apef, pwd: smoothing along each axis, in samples"] = None,
    filter: Annotated[list[int] | None, "apef, pef: the filter's size along each axis"] = None,
    waves: Annotated[int | None, "pwd: 1, or 2 where events cross"] = None,
    iterations: Annotated[int | None, "of the fill; wide gaps need more"] = None,
    krige: Annotated[bool, "improve the method's traces by kriging, as auto usually does"] = False,
    keep_zeros: Annotated[bool, "take all-zero traces as data, as is always done for .nc"] = False,
    patch: Annotated[list[int] | None, "the size of a patch along each axis of the output"] = None,
    scheduler: Annotated[str | None, "fill patches on Dask: an address, or 'local'"] = None,
    plot: Annotated[str | None, "draw before and after in this .png or .pdf file"] = None,
    format: FormatFlag = None,
    line_bytes: LineBytes = None,
) -> None:
    output_format(output)
    if plot:
        from helicoid.plot.comparison import check_picture_name

        check_picture_name(plot)
        if Path(plot).resolve() == file.resolve():
            raise ValueError(f"{plot} is an input; choose another name for the picture")
    volume = open_volume(file, format, line_bytes)
    volume = volume.densified(density_factors(densify or 1, volume.shape))
    if not keep_zeros and (format or format_of(file)) != "nc":
        volume = _without_zero_traces(volume)
    wanted = FillSettings(method, radii, filter, waves, iterations, krige)
    wanted.check(volume.shape)
    whole = math.prod(volume.shape) <= 4 * PATCH_SAMPLES
    sizes = tuple(patch) if patch else volume.shape if whole else default_patch(volume.shape)
    status, counts = file.stat(), Counter[str]()
    job = [helicoid.__version__, str(file.resolve()), status.st_size, status.st_mtime_ns]
    job += [volume.shape, sizes, str(wanted), keep_zeros, line_bytes]
    preview = Preview(volume) if plot else None
    with Progress() as report, workspace(output.with_name(f"{output.name}.patches"), job) as folder:
        work = PatchedFill(volume, sizes, folder, report)
        choice = work.choose(wanted)
        resumed = work.compute(choice.settings, scheduler)
        blocks = _counted(work.blocks(), volume, counts)
        write_volume(output, volume, preview.watch(blocks) if preview else blocks, complete=True)
    if preview and plot:
        preview.draw(plot)
    if len(work.windows) > 1:
        earlier = f", {resumed} of them from a stopped run" * bool(resumed)
        print(f"{len(work.windows)} patches of shape {sizes}{earlier}.", file=sys.stderr)
    print(_summary(choice, counts, volume), file=sys.stderr)


def _without_zero_traces(volume: Volume) -> Volume:
    def read(window: Window) -> Array:
        whole_traces = volume.read((*window[:-1], slice(0, volume.shape[-1])))
        return np.ascontiguousarray(without_zero_traces(whole_traces)[..., window[-1]])

    return replace(volume, read=read)


def _counted(blocks: Blocks, before: Volume, counts: Counter[str]) -> Blocks:
    for window, block in blocks:
        counts["missing"] += int(np.isnan(before.read(window)).sum())
        counts["left"] += int(np.isnan(block).sum())
        yield window, block
    if counts["left"] == math.prod(before.shape):
        raise ValueError("every sample is missing or zero, so there is nothing to fill from")


def _renumbered(volume: Volume) -> bool:
    keys = volume.headers.survey.keys if hasattr(volume.headers, "survey") else []
    return not all(float(axis.step).is_integer() for axis in volume.axes[: len(keys)])


def _summary(choice: Choice, counts: Counter[str], volume: Volume) -> str:
    if not counts["missing"]:
        return "Nothing is missing, so the output is a copy. --densify adds traces."
    filled = counts["missing"] - counts["left"]
    share = filled / math.prod(volume.shape)
    lines = [
        f"Filled {filled:,} samples, {share:.1%} of shape {volume.shape}, with {choice.settings}"
    ]
    if math.isnan(choice.error):
        lines.append("Too little is known to estimate the error.")
    else:
        lines.append(
            f"Expect an RMS error of about {choice.error:.3g} ({choice.snr:.1f} dB), as on known "
            "samples that were withheld for a trial."
        )
    if _renumbered(volume):
        lines.append("New lines had no whole numbers to take, so lines now count by one.")
    if counts["left"]:
        lines.append(f"{counts['left']:,} samples are too far from data; try a larger --patch.")
    return "\n".join(lines)
