"""What `helicoid grid` prints about a map."""

from collections.abc import Iterator, Sequence

import numpy as np

from helicoid.io.tables.reading import Table
from helicoid.methods.gridding.maps import Gridded


def report(table: Table, result: Gridded, bounds: Sequence[float] | None) -> Iterator[str]:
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
    if bounds is not None:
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
    if not result.robust:
        flags += " --keep-all"
    if result.least_squares:
        flags += " --least-squares"
    if result.tracks:
        flags += " --tracks"
    if result.peaks:
        flags += " --peaks"
    yield f"Settings: {flags}"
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
