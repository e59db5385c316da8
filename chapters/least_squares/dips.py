"""Dips between neighbouring traces, and a picture of them as short strokes."""

import numpy as np
from matplotlib.axes import Axes

from helicoid.io import Field
from helicoid.methods import windowed_dips
from helicoid.operators import TriangleSmoothing, Warp
from helicoid.programs import script


def residual(data: Field, *, radius: int) -> Field:
    """What the best slope leaves, in windows that reach `radius` samples in time."""
    return data.like(windowed_dips(data.values, (1, radius)).residual)


def similarity(data: Field, slopes: Field, *, radii: list[int]) -> Field:
    """The squared local correlation of each trace and its neighbours moved along the slopes."""
    traces, slope, clock = data.values, slopes.values[0, :-1], np.arange(data.shape[1])
    predicted = np.zeros_like(traces)
    predicted[:-1] += Warp(clock + slope) @ traces[1:]
    predicted[1:] += Warp(clock - slope) @ traces[:-1]
    smooth = TriangleSmoothing(data.shape, radii)
    powers = (smooth @ np.square(traces)) * (smooth @ np.square(predicted))
    return data.like(np.square(smooth @ (traces * predicted)) / powers)


def draw(axes: Axes, slopes: Field, coherence: Field) -> None:
    trace, time = np.mgrid[: coherence.shape[0], : coherence.shape[1] : 10].reshape(2, -1)
    reach = np.array([[-0.4], [0.4]]) * coherence.values[trace, time]
    axes.plot(time + reach * slopes.values[0, trace, time], trace + reach, "k", linewidth=0.9)
    axes.set(xlabel="Time (samples)", ylabel="Trace", xlim=(0, coherence.shape[1]))


if __name__ == "__main__":
    script(residual, similarity)
