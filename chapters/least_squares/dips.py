"""Dips between neighbouring traces, and a picture of them as short strokes."""

import numpy as np
from matplotlib.axes import Axes

from helicoid.io import Field
from helicoid.methods import windowed_dips
from helicoid.operators import TriangleSmoothing, Warp
from helicoid.programs import script


def delayed(data: Field, *, trace: int, samples: int) -> Field:
    """One trace made late. Its last samples come round to its start."""
    values = data.values.copy()
    values[trace] = np.roll(values[trace], samples)
    return data.like(values)


def residual(data: Field, *, radius: int) -> Field:
    """What the best slope leaves, in windows of two traces that reach `radius` samples in time."""
    return data.like(windowed_dips(data.values, (1, radius)).residual)


def slope(data: Field, *, radius: int) -> Field:
    """That slope, from each trace to the next."""
    return data.like(windowed_dips(data.values, (1, radius)).slope)


def coherence(data: Field, *, radius: int) -> Field:
    """The size of the correlation between the differences along the two axes."""
    return data.like(windowed_dips(data.values, (1, radius)).coherence)


def similarity(data: Field, slopes: Field, *, radii: list[int]) -> Field:
    """The squared local correlation of each trace and its neighbours moved along the slopes."""
    traces, slope, clock = data.values, slopes.values[:-1], np.arange(data.shape[1])
    predicted = np.zeros_like(traces)
    predicted[:-1] += Warp(clock + slope) @ traces[1:]
    predicted[1:] += Warp(clock - slope) @ traces[:-1]
    smooth = TriangleSmoothing(data.shape, radii)
    powers = (smooth @ np.square(traces)) * (smooth @ np.square(predicted))
    return data.like(np.square(smooth @ (traces * predicted)) / powers)


def draw(axes: Axes, slopes: Field, lengths: Field) -> None:
    """A stroke at every tenth sample, between each trace and the next."""
    trace, time = np.mgrid[: slopes.shape[0] - 1, : slopes.shape[1] : 10].reshape(2, -1)
    reach = np.array([[-0.4], [0.4], [np.nan]]) * lengths.values[trace, time]  # NaN lifts the pen
    x, y = time + reach * slopes.values[trace, time], trace + 0.5 + reach
    axes.plot(x.T.ravel(), y.T.ravel(), "k", linewidth=0.9)
    axes.set(xlabel="Time (samples)", ylabel="Trace", xlim=(0, slopes.shape[1]))


if __name__ == "__main__":
    script(delayed, residual, slope, coherence, similarity)
