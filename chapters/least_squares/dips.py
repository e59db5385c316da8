"""Dips between neighbouring traces, and a picture of them as short strokes."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from helicoid.io import Field
from helicoid.methods import windowed_dips
from helicoid.programs import script


def measure(data: Field, *, part: Literal["slope", "coherence", "residual"], radius: int) -> Field:
    """One result of the fit, in windows that reach `radius` samples in time."""
    return data.like(getattr(windowed_dips(data.values, (1, radius)), part))


def draw(axes: Axes, slope: Field, coherence: Field) -> None:
    trace, row = np.nonzero(coherence.values[:-1, ::4] > 0.8)
    time, reach = 4 * row, np.array([[-0.45], [0.45]])
    rise = reach * slope.values[trace, time]
    axes.plot(trace + 0.5 + reach, time + 0.5 + rise, color="black", linewidth=0.9)
    axes.set(xlabel="Trace", ylabel="Time (samples)", ylim=(slope.shape[1], 0))


if __name__ == "__main__":
    script(measure)
