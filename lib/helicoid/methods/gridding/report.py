"""What `helicoid grid` prints about a map."""

from collections.abc import Iterator

import numpy as np

from helicoid.arrays import Array
from helicoid.io.tables.reading import Table
from helicoid.methods.gridding.layout import turned
from helicoid.methods.gridding.maps import Gridded
from helicoid.methods.gridding.neighbours import usual_gap
from helicoid.methods.gridding.options import MapOptions

FAR = 0.1  # of the range of the readings, from which a map that leaves it is remarked on


def report(table: Table, result: Gridded, options: MapOptions) -> Iterator[str]:
    """The lines, which hold the flags that repeat the map."""
    empty = int(np.isnan(table.values).any(axis=1).sum())
    used, bad = int(result.used.sum()), int(result.set_aside.sum())
    left = {
        "with an empty cell or no data" if table.blanks else "with an empty cell": empty,
        "far from the region": len(table.values) - used - bad - empty,
        "lines of text passed over": table.notes,
    }
    if all(table.names):
        yield f"Columns:  {', '.join(table.names)}"
    counts = "".join(f", {count:,} {why}" for why, count in left.items() if count)
    yield f"Points:   {used:,} used, {bad:,} set aside as bad{counts}"
    if table.blanks:
        taken = ", ".join(f"{count:,} of {code:.7g}" for code, count in table.blanks.items())
        yield f"No data:  {taken}"
    if (bounds := options.bounds) is not None:
        values = table.values[result.used, 2]
        if beyond := int(((values < bounds[0]) | (values > bounds[1])).sum()):
            yield f"Bounds:   {beyond:,} of the readings used lie beyond them"
    (rows, width), (y, x) = result.map.shape, result.map.axes
    steps = f"--spacing {x.step:.12g}"
    if y.step != x.step:
        steps += f" --y-spacing {y.step:.12g}"
    ends = " ".join(
        f"{end:.12g}" for axis in (1, 0) for end in result.map.coordinates(axis)[[0, -1]]
    )
    yield f"Grid:     {width} x {rows} nodes, --region {ends} {steps}"
    chosen = result.settings
    flags = f"--tension {chosen.tension:g} --epsilon {chosen.epsilon:g}"
    if chosen.anisotropy > 1:
        flags += f" --anisotropy {chosen.anisotropy:g} --azimuth {chosen.azimuth:g}"
    if chosen.drift_size:
        flags += f" --drift-size {chosen.drift_size:g} --drift-length {chosen.drift_length:g}"
    if result.kriging:
        flags += f" --kriging {result.kriging:g}"
    if result.slopes:
        flags += " --slopes"
    if not result.robust:
        flags += " --keep-all"
    if result.least_squares:
        flags += " --least-squares"
    if result.tracks:
        flags += " --tracks"
    if result.peaks:
        flags += " --peaks"
    yield f"Settings: {flags}"
    if result.kriging and (fit := result.covariance):
        grain = f", anisotropy {fit.anisotropy:.2g} at azimuth {fit.azimuth:.0f}"
        yield (
            f"Kriging:  Matern {fit.smoothness}, range {fit.length:.3g} cells, nugget "
            f"{fit.nugget:.2g} of the sill{grain * (fit.anisotropy > 1)}"
        )
    if result.peaks:
        yield f"Peaks:    {result.peaks:,} readings stand out, and are kept as sharp anomalies"
    if result.drift is not None:
        yield f"Drift:    {np.std(result.drift[result.used]):.3g} RMS taken out"
    if test := result.validation:
        yield (
            f"Error:    {test.rms_error:.3g} RMS and {test.mean_error:.3g} mean absolute, at "
            f"{test.count:,} points withheld in {test.withheld}"
        )
    else:
        yield "Error:    not estimated: the settings were given, or the values are few or all equal"
    if result.uncertainty:
        low, middle, high = np.nanquantile(result.uncertainty.values, [0, 0.5, 1])
        yield f"Spread:   {middle:.3g} at the median node, and from {low:.3g} to {high:.3g}"
    elif result.realizations and not result.covariance:
        yield "Spread:   the realizations are not calibrated; add --uncertainty FILE"
    yield from _excursions(table.values[result.used], result, options)


def _excursions(readings: Array, result: Gridded, options: MapOptions) -> Iterator[str]:
    """Where the map says what no reading does, and the flag that helps."""
    nodes, (x, y, values) = result.map.values, readings.T
    least, most = (end.reduce(nodes, axis=None) for end in (np.fmin, np.fmax))
    low, high, count = values.min(), values.max(), int((~np.isnan(nodes)).sum()) or 1
    if max(low - least, most - high) > FAR * (high - low) > 0:
        (down, across), beyond = result.map.axes, np.count_nonzero((nodes < low) | (nodes > high))
        x = turned(x, result.map.coordinates(1).mean()) if options.geographic else x
        reach = 4 * max(usual_gap(np.column_stack([x, y * across.step / down.step])), across.step)
        flag = "a smaller --blank" if options.blank else f"--blank {float(f'{reach:.1g}'):g}"
        yield (
            f"Warning:  the map runs from {least:.6g} to {most:.6g}, and the readings only from "
            f"{low:.6g} to {high:.6g}; {_percent(beyond / count)} of it lies beyond them. Give "
            f"{flag} to empty the nodes far from any reading, or --bounds LOW HIGH"
        )
    if options.bounds is None and (low >= 0 > least or high <= 0 < most) and low < high:
        sign, flag = ("negative", "0 inf") if low >= 0 else ("positive", "-1e30 0")
        share = np.count_nonzero(nodes < 0 if low >= 0 else nodes > 0) / count
        yield (
            f"Warning:  {_percent(share)} of the map is {sign}, and no reading is. If it cannot "
            f"be, give --bounds {flag}"
        )


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"
