"""The image of a reflector, and the prestack data over it."""

import numpy as np

from helicoid.arrays import settle
from helicoid.io import Axis, Field
from helicoid.methods import resample
from helicoid.operators import KirchhoffModelling
from helicoid.programs import script

# The central difference of order 14, at the lags 1 to 7.
DERIVATIVE = [7 / 8, -7 / 24, 7 / 72, -7 / 264, 7 / 1320, -7 / 10296, 1 / 24024]


def image(section: Field, reflector: Field) -> Field:
    """The time derivative of a step of 500, at a whole sample near the reflector's time."""
    count, step = section.shape[1], section.axes[1].step
    after = np.arange(count) - np.floor(reflector.values / step - 0.5)[:, None]
    slope = sum(
        weight * (1.0 * (after + lag >= 0) - (after - lag >= 0))
        for lag, weight in enumerate(DERIVATIVE, 1)
    )
    return section.like(settle(500 * slope))


def record(image: Field, *, offsets: int, velocity: float) -> Field:
    """Data [half-offset, midpoint, time] after moveout correction, with nothing muted."""
    (midpoint, time), count = image.axes, image.shape[1]
    speed, first = velocity * time.step / midpoint.step, round(time.origin / time.step)
    delay = np.exp(-2j * np.pi * np.fft.rfftfreq(count))
    spectra = np.fft.rfft(image.values.astype(float)) * np.sqrt(1 - (1 - 1 / count) * delay)
    modelling = KirchhoffModelling(image.shape, np.arange(offsets), speed, first=first)
    sections = modelling @ settle(np.sqrt(count) * np.fft.irfft(spectra, count))
    for h, section in enumerate(sections):
        late = np.sqrt(np.square(first + np.arange(count)) + np.square(2 * h / speed)) - first
        section[:] = resample(section, np.minimum(late, count)) * (late < count)
    return Field(sections, (Axis(0, midpoint.step, "Half-offset", midpoint.unit), *image.axes))


if __name__ == "__main__":
    script(image, record)
