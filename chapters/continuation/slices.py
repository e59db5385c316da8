"""Frequency slices of log-stretched prestack data, [frequency, half-offset, midpoint]."""

import numpy as np

from helicoid.io import Axis, Field
from helicoid.methods import LogStretch, fill_missing
from helicoid.operators import OffsetContinuation
from helicoid.programs import script

EARLIEST, SAMPLES = 50, 256  # the first time sample that is used, and the stretched length
BAND = slice(1, 55)  # the slices that hold the signal


def transform(data: Field) -> Field:
    """The slices of the band. A missing trace is missing in each."""
    clock = _clock(data)
    step = clock.frequencies[1]
    slices = clock.slices(data.values[..., EARLIEST:])[BAND]
    return Field(slices, (Axis(BAND.start * step, step, "Ω"), *data.axes[:-1]))


def fill(slices: Field, *, iterations: int) -> Field:
    """Fill each slice so that the offset filter, unscaled, leaves the least energy."""
    offsets = slices.coordinates(1) / slices.axes[2].step
    filled = [
        fill_missing(
            each,
            OffsetContinuation(each.shape, offsets, frequency, balanced=False),
            iterations=iterations,
        ).model
        for each, frequency in zip(slices.values, slices.coordinates(0), strict=True)
    ]
    return slices.like(np.array(filled))


def to_time(slices: Field, like: Field) -> Field:
    """Traces with the axes of `like`, from the band alone."""
    clock = _clock(like)
    spectra = np.zeros((clock.frequencies.size, *slices.shape[1:]), np.complex64)
    spectra[BAND] = slices.values
    return like.like(np.pad(clock.traces(spectra), [(0, 0), (0, 0), (EARLIEST, 0)]))


def _clock(data: Field) -> LogStretch:
    times = data.coordinates(-1)[EARLIEST:]
    return LogStretch(times, times[0], samples=SAMPLES)


if __name__ == "__main__":
    script(transform, fill, to_time)
