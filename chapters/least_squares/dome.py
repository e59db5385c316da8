"""A seismic volume of parallel beds, lifted by a known amount."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.programs import script
from helicoid.synthetics import event

FREQUENCY = 0.08  # cycles per sample


def beds(uplift: Field, *, samples: int, channel: int, seed: int) -> Field:
    """Random beds raised by `uplift` samples. The one at sample `channel` holds a winding river."""
    random = np.random.default_rng(seed)
    y, x = np.indices(uplift.shape) / np.reshape(uplift.shape, (2, 1, 1))
    river = single(np.exp(-np.square((y - 0.3 - 0.4 * x - 0.1 * np.sin(14 * x)) / 0.03)))
    volume = 1.5 * river[..., None] * event(channel - uplift.values, samples, FREQUENCY)
    for level in range(0, samples + 30, 5):
        volume += random.uniform(-1, 1) * event(level - uplift.values, samples, FREQUENCY)
    volume += 0.03 * random.standard_normal(volume.shape)
    return Field(single(volume), (*uplift.axes, Axis(0, 0.004, "Time", "s")))


if __name__ == "__main__":
    script(beds)
