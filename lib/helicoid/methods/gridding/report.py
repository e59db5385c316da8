"""What `helicoid grid` prints about a map."""

from collections.abc import Iterator

import numpy as np

from helicoid.io.tables.reading import Table
from helicoid.methods.gridding.maps import Gridded


def report(table: Table, result: Gridded) -> Iterator[str]:
    """The lines, which hold the flags that repeat the map."""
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
