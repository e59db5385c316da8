"""Turn scattered x, y, value rows into a map, with nothing to guess.

It fits a spline in tension, and tries kriging beside it. It sets wild readings aside but keeps real
peaks, chooses its settings by cross-validation, and prints them with the error to expect. A flag
overrides each one. Give both --tension and --epsilon to skip the search.

Example:
    helicoid grid soundings.csv -o lake.nc --spacing 0.05 --uncertainty sigma.nc --plot lake.png
"""

from pathlib import Path
from typing import Annotated, Literal

from helicoid.methods.gridding.files import FileOptions, map_file
from helicoid.methods.gridding.options import MapOptions
from helicoid.programs.data._tables import Decimal, Encoding, Separator
from helicoid.programs.machinery.progress import Progress


def run(
    points: Annotated[
        Path, "x, y and value: text, .h5, .npy, a workbook, Parquet, .gpkg, .shp, .geojson or LAS"
    ],
    *,
    output: Annotated[Path, "the map: .nc, .tif, .h5, .npy or .csv", "what is written"],
    uncertainty: Annotated[
        str | None, "also map a new reading's standard deviation, in this file"
    ] = None,
    realizations: Annotated[int, "also write so many likely maps, to NAME-realizations"] = 0,
    seed: Annotated[int, "of the realizations"] = 0,
    plot: Annotated[str | None, "draw the points, the map and its uncertainty in this file"] = None,
    residuals: Annotated[str | None, "list each reading with its fit in this CSV file"] = None,
    columns: Annotated[
        tuple[str, str, str] | None, "x, y and value, by name or from 0", "reading the points"
    ] = None,
    errors: Annotated[str | None, "the column of each reading's standard deviation"] = None,
    layer: Annotated[str | None, "a file's layer or sheet, or a class of LAS points"] = None,
    coordinates: Annotated[
        Literal["plane", "geographic"] | None,
        "geographic is longitude and latitude; by default, if the file says so",
    ] = None,
    crs: Annotated[str | None, "label the map with the points' system, such as EPSG:32633"] = None,
    nodata: Annotated[list[float] | None, "values that mean no data, besides the usual"] = None,
    separator: Separator = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    spacing: Annotated[
        float | None, "between nodes; a round number by default", "the nodes and their limits"
    ] = None,
    y_spacing: Annotated[float | None, "for y, if its unit is unlike that of x"] = None,
    region: Annotated[
        tuple[float, float, float, float] | None, "XMIN XMAX YMIN YMAX; all the points by default"
    ] = None,
    blank: Annotated[float | None, "blank the nodes farther than this from any reading"] = None,
    bounds: Annotated[tuple[float, float] | None, "LOW HIGH, which the map stays within"] = None,
    tension: Annotated[
        float | None, "from 0, a thin plate, to 1, a membrane", "smoothing, with lengths in cells"
    ] = None,
    epsilon: Annotated[float | None, "the weight of smoothness against fit"] = None,
    anisotropy: Annotated[float | None, "how many times longer than wide features are"] = None,
    azimuth: Annotated[float | None, "their direction, in degrees clockwise from north"] = None,
    kriging: Annotated[float | None, "the share of the map that is kriged, from 0 to 1"] = None,
    keep_all: Annotated[bool, "trust every reading in full", "bad readings and tracks"] = False,
    least_squares: Annotated[bool, "trust in full all that are not set aside"] = False,
    peaks: Annotated[bool, "put back sharp anomalies even though --epsilon is given"] = False,
    slopes: Annotated[bool, "find bad readings on slopes even though --epsilon is given"] = False,
    tracks: Annotated[bool, "weigh the rows as tracks even though --epsilon is given"] = False,
    drift: Annotated[bool, "take out a level that wanders along tracks"] = False,
    drift_size: Annotated[float | None, "the drift as a multiple of the noise"] = None,
    drift_length: Annotated[float | None, "the readings over which it wanders"] = None,
    scheduler: Annotated[
        str | None, "fit the tiles on Dask: an address, or 'local'", "large maps"
    ] = None,
) -> None:
    flags = dict(locals())
    flags |= {name: flags[name] or None for name in ("peaks", "slopes", "tracks")}
    if plot:
        from helicoid.plot.comparison import check_picture_name

        check_picture_name(plot)
        if Path(plot).exists() and points.samefile(plot):
            raise ValueError(f"{plot} is an input; choose another name for the output")
    with Progress() as progress:
        options = MapOptions.among(flags | {"robust": not keep_all, "progress": progress})
        done = map_file(points, output, FileOptions.among(flags), options)
    if plot:
        from helicoid.programs.data._map_picture import draw_map

        draw_map(Path(plot), done.readings, done.gridded)
    print(*done.notes, sep="\n")
