"""A made time slice through buried rivers."""

import numpy as np

from helicoid.arrays import single
from helicoid.io import Field
from helicoid.programs import script


def channels(background: Field, *, count: int, seed: int) -> Field:
    """Add bright, meandering channels that run up the map."""
    random, (rows, columns) = np.random.default_rng(seed), background.shape
    along, (y, x) = np.linspace(-10, rows + 10, 4 * rows), np.indices(background.shape)
    image = background.values.astype(np.float64)
    for middle in (np.arange(count) + 0.5) * columns / count:
        lengths, phases = random.uniform(6, 22, (3, 1)), random.uniform(0, 2 * np.pi, (3, 1))
        course = middle + 0.6 * np.sum(lengths * np.sin(along / lengths + phases), axis=0)
        nearest = np.full(background.shape, np.inf)
        for east, north in zip(course, along, strict=True):
            np.minimum(nearest, (x - east) ** 2 + (y - north) ** 2, out=nearest)
        image += np.exp(-nearest / 8)
    return background.like(single(image - image.mean()))


if __name__ == "__main__":
    script(channels)
