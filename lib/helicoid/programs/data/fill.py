"""Restore missing traces in seismic data, or holes in any grid.

NaN samples, and absent, dead or all-zero traces, are missing; a mute is not. Time is the last axis.
Known samples come back bit for bit, headers are kept, and new traces get interpolated positions.
Whatever the flags leave open is chosen by cross-validation, and printed with the error to expect.
Spikes, noisy traces and null values are named, and kept out of the estimate.

The geometry of a SEG-Y or SU file is found from its headers, and printed. With --keys, traces at
irregular places are put on a grid of those keys, each counting where it truly lies. Keys are a
byte position, or offset, cdp, cdpx, cdpy, iline, xline, shot, channel, sx, sy, gx, gy, offsetx,
offsety or azimuth.

It reads and writes SEG-Y, SU, RSF, SEP, .npy, .h5 and .nc, and SU in a pipe. A large volume is
filled in overlapping patches; if the run is stopped, the same command goes on from the finished
ones.

Example:
    helicoid fill survey.sgy -o full.sgy --keys cdpy cdpx --spacing 25 25
"""

import sys
from pathlib import Path
from typing import Annotated

from helicoid.io.traces.pipes import from_pipe, to_pipe
from helicoid.methods.filling.files import fill_with_options
from helicoid.methods.filling.options import FillOptions
from helicoid.methods.filling.settings import Method
from helicoid.programs.data._preview import check_plot, draw_preview
from helicoid.programs.data.convert import (
    ExtraHeaders,
    FormatFlag,
    LineBytes,
    SampleCount,
    SampleFormatFlag,
    TraceCodes,
)
from helicoid.programs.machinery.progress import Progress


def run(
    file: Annotated[Path | None, "the data with gaps; SU on standard input by default"] = None,
    *,
    output: Annotated[
        Path | None,
        "the file to write, in the format of its suffix; SU on standard output by default",
    ] = None,
    plot: Annotated[str | None, "draw before and after in this .png or .pdf file"] = None,
    densify: Annotated[
        list[int] | None,
        "make the traces so many times as dense, along all their axes or each",
        "what to fill",
    ] = None,
    keys: Annotated[
        list[str] | None, "1 to 4 keys to grid the traces on, the slowest first"
    ] = None,
    spacing: Annotated[list[float] | None, "the grid's step along each key"] = None,
    origin: Annotated[list[float] | None, "the grid's first node along each key"] = None,
    replace_bad: Annotated[bool, "also replace spikes, noisy traces and null values"] = False,
    keep_zeros: Annotated[bool, "take all-zero traces as data, as is always done for .nc"] = False,
    method: Annotated[
        Method,
        "adaptive filters, plane-wave destruction, one filter, least curvature, or local spectra",
        "the method and its settings",
    ] = "auto",
    radii: Annotated[list[int] | None, "apef, pwd: smoothing along each axis, in samples"] = None,
    filter: Annotated[list[int] | None, "apef, pef: the filter's size along each axis"] = None,
    waves: Annotated[int | None, "pwd: 1, or 2 where events cross"] = None,
    brief: Annotated[bool, "pwd: a third of the time, where gaps are narrow"] = False,
    noise: Annotated[float | None, "fourier: the share of the power that is noise"] = None,
    iterations: Annotated[int | None, "of the fill; wide gaps need more"] = None,
    balance: Annotated[
        bool,
        "balance the traces for the fill, and keep bad ones out of it",
        "steps around the method, which auto decides on by itself",
    ] = False,
    krige: Annotated[bool, "improve the method's traces by kriging"] = False,
    steady: Annotated[bool, "krige with the same bits on every CPU"] = False,
    blend: Annotated[
        tuple[float, float] | None, "the weights of the method and of straight lines across gaps"
    ] = None,
    level: Annotated[float | None, "the weight of level kriging, which averages out noise"] = None,
    mute: Annotated[bool, "mute restored traces like their neighbours"] = False,
    format: Annotated[FormatFlag, "files and their headers"] = None,
    line_bytes: LineBytes = None,
    sample_format: SampleFormatFlag = None,
    sample_count: SampleCount = None,
    trace_codes: TraceCodes = None,
    mark: Annotated[int | None, "set the header word at this byte to 1 on restored traces"] = None,
    extra_headers: ExtraHeaders = False,
    patch: Annotated[
        list[int] | None, "the size of a patch along each axis of the output", "large volumes"
    ] = None,
    jobs: Annotated[int | None, "use so many cores, and not all"] = None,
    scheduler: Annotated[str | None, "fill patches on Dask: an address, or 'local'"] = None,
) -> None:
    options = FillOptions.of(locals() | {"preview": bool(plot)})
    file = file or Path("-")
    if plot:
        check_plot(plot, file)
    with to_pipe(output) as target, from_pipe(file) as source, Progress() as progress:

        def tell(note: str) -> None:
            progress.__exit__(None, None, None)  # clears its line
            print(note, file=sys.stderr, flush=True)

        done = fill_with_options(source, target, options, progress, tell)
    if plot:
        draw_preview(plot, done.preview)
