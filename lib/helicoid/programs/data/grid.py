"""Turn scattered x, y, value rows into a map, with nothing to guess.

It fits a spline in tension, sets wild readings aside but keeps real peaks, chooses its settings by
cross-validation, and prints them with the error to expect. A flag overrides each one. Give both
--tension and --epsilon to skip the search. Lengths in those two are in cells of the map.

Example:
    helicoid grid soundings.csv -o lake.nc --spacing 0.05 --plot lake.png
"""

from pathlib import Path
from typing import Annotated, Literal

from helicoid.methods.gridding.files import grid_file
from helicoid.programs.data._tables import Decimal, Encoding, Separator
from helicoid.programs.machinery.progress import Progress


def run(
    points: Annotated[Path, "a table of x, y and value, as text, .h5 or .npy"],
    *,
    output: Annotated[Path, "the map: .nc, .tif, .h5, .npy or .csv"],
    spacing: Annotated[float | None, "between nodes; a round number by default"] = None,
    y_spacing: Annotated[float | None, "for y, if its unit is unlike that of x"] = None,
    region: Annotated[
        tuple[float, float, float, float] | None, "XMIN XMAX YMIN YMAX; all the points by default"
    ] = None,
    columns: Annotated[tuple[str, str, str] | None, "x, y and value, by name or from 0"] = None,
    coordinates: Annotated[
        Literal["plane", "geographic"] | None,
        "geographic is longitude and latitude; by default, if the header says so",
    ] = None,
    crs: Annotated[str | None, "label the map with the points' system, such as EPSG:32633"] = None,
    nodata: Annotated[list[float] | None, "values that mean no data, besides the usual"] = None,
    bounds: Annotated[tuple[float, float] | None, "LOW HIGH, which the map stays within"] = None,
    tension: Annotated[float | None, "from 0, a thin plate, to 1, a membrane"] = None,
    epsilon: Annotated[float | None, "the weight of smoothness against fit"] = None,
    anisotropy: Annotated[float | None, "how many times longer than wide features are"] = None,
    azimuth: Annotated[float | None, "their direction, in degrees clockwise from north"] = None,
    keep_all: Annotated[bool, "trust every reading in full"] = False,
    least_squares: Annotated[bool, "trust in full all that are not set aside"] = False,
    peaks: Annotated[bool, "put back sharp anomalies even though --epsilon is given"] = False,
    tracks: Annotated[bool, "weigh the rows as tracks even though --epsilon is given"] = False,
    drift: Annotated[bool, "take out a level that wanders along tracks"] = False,
    drift_size: Annotated[float | None, "the drift as a multiple of the noise"] = None,
    drift_length: Annotated[float | None, "the readings over which it wanders"] = None,
    blank: Annotated[float | None, "blank the nodes farther than this from any reading"] = None,
    realizations: Annotated[int, "also write so many likely maps, to NAME-realizations"] = 0,
    seed: Annotated[int, "of the realizations"] = 0,
    scheduler: Annotated[
        str | None, "fit a large map's tiles on Dask: an address, or 'local'"
    ] = None,
    plot: Annotated[str | None, "draw the points and the map in this file"] = None,
    residuals: Annotated[str | None, "list each reading with its fit in this CSV file"] = None,
    separator: Separator = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    if plot:
        from helicoid.plot.comparison import check_picture_name

        check_picture_name(plot)
        if Path(plot).exists() and points.samefile(plot):
            raise ValueError(f"{plot} is an input; choose another name for the output")
    with Progress() as progress:
        done = grid_file(
            points,
            output,
            columns=columns,
            coordinates=coordinates,
            crs=crs,
            nodata=nodata or (),
            residuals=residuals,
            separator=separator,
            decimal=decimal,
            encoding=encoding,
            spacing=spacing,
            y_spacing=y_spacing,
            region=region,
            bounds=bounds,
            tension=tension,
            epsilon=epsilon,
            anisotropy=anisotropy,
            azimuth=azimuth,
            robust=not keep_all,
            peaks=peaks or None,
            least_squares=least_squares,
            tracks=tracks or None,
            drift=drift,
            drift_size=drift_size,
            drift_length=drift_length,
            blank=blank,
            realizations=realizations,
            seed=seed,
            scheduler=scheduler,
            progress=progress,
        )
    if plot:
        from helicoid.programs.data._map_picture import draw_map

        draw_map(Path(plot), done.readings, done.gridded)
    print(*done.notes, sep="\n")
