"""Turn scattered x, y, value rows into a map, with no settings to guess.

It fits a spline in tension, sets wild readings aside, chooses its settings by cross-validation,
and prints them with the error to expect. A flag overrides each one. Give both --tension and
--epsilon to skip the search. Lengths in those two are in cells of the map.

Example:
    helicoid grid soundings.csv -o lake.nc --spacing 0.05 --plot lake.png
"""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np

from helicoid.io.field import Field
from helicoid.io.formats import write
from helicoid.io.tables.columns import name_and_unit, names_degrees
from helicoid.io.tables.reading import Table
from helicoid.methods.gridding.maps import Gridded, grid
from helicoid.programs.data._tables import Decimal, Encoding, Separator, read_points, write_nodes
from helicoid.programs.machinery.progress import Progress

SUFFIXES = (".nc", ".grd", ".h5", ".hdf5", ".npy", ".csv")
MOST_DRAWN = 200_000  # points, and about ten times as many nodes


def run(
    points: Annotated[Path, "a table of x, y and value, as text, .h5 or .npy"],
    *,
    output: Annotated[Path, "the map: .nc, .h5, .npy or .csv"],
    spacing: Annotated[float | None, "between nodes; a round number by default"] = None,
    region: Annotated[
        tuple[float, float, float, float] | None, "XMIN XMAX YMIN YMAX; all the points by default"
    ] = None,
    columns: Annotated[tuple[str, str, str] | None, "x, y and value, by name or from 0"] = None,
    coordinates: Annotated[
        Literal["plane", "geographic"] | None,
        "geographic is longitude and latitude; by default, if the header says so",
    ] = None,
    tension: Annotated[float | None, "from 0, a thin plate, to 1, a membrane"] = None,
    epsilon: Annotated[float | None, "the weight of smoothness against fit"] = None,
    anisotropy: Annotated[float | None, "how many times longer than wide features are"] = None,
    azimuth: Annotated[float | None, "their direction, in degrees clockwise from north"] = None,
    keep_all: Annotated[bool, "trust every reading in full"] = False,
    drift: Annotated[bool, "take out a level that wanders along tracks"] = False,
    drift_size: Annotated[float | None, "the drift as a multiple of the noise"] = None,
    drift_length: Annotated[float | None, "the readings over which it wanders"] = None,
    blank: Annotated[float | None, "blank the nodes farther than this from any reading"] = None,
    realizations: Annotated[int, "also write so many likely maps, to NAME-realizations"] = 0,
    seed: Annotated[int, "of the realizations"] = 0,
    scheduler: Annotated[
        str | None, "fit a large map's tiles on Dask: an address, or 'local'"
    ] = None,
    plot: Annotated[Path | None, "draw the points and the map here"] = None,
    separator: Separator = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    beside = output.with_name(f"{output.stem}-realizations{output.suffix}")
    _check_outputs(points, output, [beside] * (realizations > 0), plot)
    table = read_points(points, 3, columns, separator, decimal, encoding)
    geographic = coordinates == "geographic" if coordinates else names_degrees(table.names)
    with Progress() as progress:
        result = grid(
            *table.values.T,
            spacing=spacing,
            region=region,
            geographic=geographic,
            tension=tension,
            epsilon=epsilon,
            anisotropy=anisotropy,
            azimuth=azimuth,
            robust=not keep_all,
            drift=drift,
            drift_size=drift_size,
            drift_length=drift_length,
            blank=blank,
            realizations=realizations,
            seed=seed,
            scheduler=scheduler,
            progress=progress,
        )
    result.map.label, result.map.unit = name_and_unit(table.names[2])
    for path, field in ((output, result.map), (beside, result.realizations)):
        if field is not None:
            field.label, field.unit = result.map.label, result.map.unit
            (write_nodes if path.suffix.lower() == ".csv" else write)(path, field)
    if plot:
        _draw(plot, table, result)
    lines = [*_report(table, result), *[f"Realizations: {beside}"] * (realizations > 0)]
    sys.stdout.write("".join(f"{line}\n" for line in lines))


def _check_outputs(points: Path, output: Path, others: list[Path], plot: Path | None) -> None:
    if output.suffix.lower() not in SUFFIXES:
        raise ValueError(f"cannot write {output}: the name must end in .nc, .h5, .npy or .csv")
    if not output.parent.is_dir():
        raise ValueError(f"cannot write {output}: there is no folder {output.parent}")
    if plot:
        from helicoid.plot.comparison import check_picture_name

        check_picture_name(plot)
    for path in [*others, plot]:
        if path and path.exists() and path.samefile(points):
            raise ValueError(f"{path} is an input; choose another name for the output")


def _report(table: Table, result: Gridded) -> Iterator[str]:
    empty = int(np.isnan(table.values).any(axis=1).sum())
    used, bad = int(result.used.sum()), int(result.set_aside.sum())
    left = {
        "with an empty cell": empty,
        "far from the region": len(table.values) - used - bad - empty,
        "lines of text passed over": table.notes,
    }
    if all(table.names):
        yield f"Columns:  {', '.join(table.names)}"
    counts = "".join(f", {count:,} {why}" for why, count in left.items() if count)
    yield f"Points:   {used:,} used, {bad:,} set aside as bad{counts}"
    (rows, width), step = result.map.shape, result.map.axes[1].step
    ends = " ".join(
        f"{end:.12g}" for axis in (1, 0) for end in result.map.coordinates(axis)[[0, -1]]
    )
    yield f"Grid:     {width} x {rows} nodes, --region {ends} --spacing {step:.12g}"
    chosen = result.settings
    flags = f"--tension {chosen.tension:g} --epsilon {chosen.epsilon:g}"
    if chosen.anisotropy > 1:
        flags += f" --anisotropy {chosen.anisotropy:g} --azimuth {chosen.azimuth:g}"
    if chosen.drift_size:
        flags += f" --drift-size {chosen.drift_size:g} --drift-length {chosen.drift_length:g}"
    yield f"Settings: {flags}"
    if result.drift is not None:
        yield f"Drift:    {np.std(result.drift[result.used]):.3g} RMS taken out"
    if test := result.validation:
        yield (
            f"Error:    {test.rms_error:.3g} RMS and {test.mean_error:.3g} mean absolute, at "
            f"{test.count:,} points withheld in {test.withheld}"
        )
    else:
        yield "Error:    not estimated: the settings were given, or the values are few or all equal"


def _draw(path: Path, table: Table, result: Gridded) -> None:
    from helicoid.methods.gridding.layout import turned
    from helicoid.plot.comparison import draw_fields
    from helicoid.plot.panels import Dots, Image

    every = max(max(result.map.shape) // 1500, 1)
    after, points = result.map.window(f"::{every}, ::{every}"), table.values.copy()
    if after.axes[1].label == "Longitude":
        points[:, 0] = turned(points[:, 0], after.coordinates(1).mean())
    good = points[result.used][:: max(int(result.used.sum()) // MOST_DRAWN, 1)]
    fields = {"after": after, "blank": after.like(np.full(after.shape, np.nan))}
    fields |= {"good": after.like(good), "bad": Field(points[result.set_aside, :2])}
    low, high = good[:, 2].min(), good[:, 2].max()
    x, y = (tuple(after.coordinates(axis)[[0, -1]]) for axis in (1, 0))
    map = Image("after", title="Map", limits=(low, high) if low < high else None, xlim=x, ylim=y)
    size = float(np.clip(20 / np.sqrt(len(good)), 0.15, 1))
    marks = [Dots("good", by_value=True, size=size)]
    marks += [Dots("bad", "Set aside", color="red", marker="x", size=0.5)] * bool(
        result.set_aside.any()
    )
    before = replace(map, source="blank", title="Readings", marks=marks, colorbar=False)
    draw_fields(path, [before, map], fields)
