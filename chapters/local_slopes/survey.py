"""A made marine survey at one offset: where its traces lie, what they record, and their bins."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.methods import bin_mean
from helicoid.programs import script
from helicoid.synthetics import ricker

BIN = 0.015  # km, as in Fomel's survey
SHAPE = (32, 80, 80)
AXES = (
    Axis(0, BIN, "Cross-line", "km"),
    Axis(0, BIN, "In-line", "km"),
    Axis(0.8, 0.004, "Time", "s"),
)


def _traces(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A nearly flat bed, a steep one, and two diffractions under 2 km/s, at 25 Hz."""
    time = AXES[2].origin + AXES[2].step * np.arange(SHAPE[2])
    flat = 0.83 + 0.015 * x + 0.02 * y
    steep = [
        1.12 - 0.25 * x + 0.15 * y,
        np.sqrt(0.88**2 + (x - 0.2) ** 2 + (y + 0.1) ** 2),
        np.sqrt(0.97**2 + (x - 1.1) ** 2 + (y - 0.65) ** 2),
    ]
    return single(ricker(time - flat, 25) + 0.8 * sum(ricker(time - each, 25) for each in steep))


def cube() -> Field:
    """The traces at the centres of all bins."""
    y, x = BIN * np.indices(SHAPE[:2])[..., None]
    return Field(_traces(x, y), AXES, "Amplitude")


def midpoints(*, seed: int) -> Field:
    """Rows of x, y along sail lines 6 bins apart, whose three cables drift in the current."""
    random, tracks = np.random.default_rng(seed), []
    for line in range(-6, SHAPE[0] + 6, 6):
        drift, phase = random.random(2)
        for cable in (-1.8, 0, 1.8):
            x = np.arange(0.7 * random.random(), SHAPE[1] - 1, 0.7)
            y = line + cable + 2 * drift * np.sin(2 * np.pi * (x / 90 + phase))
            tracks.append(np.column_stack([x, y + 0.3 * random.standard_normal(x.size)]))
    places = np.concatenate(tracks)
    inside = (places[:, 1] >= 0) & (places[:, 1] <= SHAPE[0] - 1)
    return Field(single(BIN * places[inside]))


def record(places: Field) -> Field:
    """The traces at those places."""
    x, y = places.values.astype(np.float64).T[..., None]
    return Field(_traces(x, y), [Axis(label="Trace"), AXES[2]], "Amplitude")


def bin_traces(traces: Field, places: Field, grid: Field) -> Field:
    """The mean of the traces nearest to each node of the grid."""
    return Field(bin_mean(grid.positions(places.values), traces.values, SHAPE), AXES, "Amplitude")


if __name__ == "__main__":
    script(cube, midpoints, record, bin_traces)
