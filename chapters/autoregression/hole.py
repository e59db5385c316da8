"""The hole that Claerbout cuts from his test images."""

import numpy as np

from helicoid.io import Field
from helicoid.programs import script


def hole(image: Field) -> Field:
    """Mark as missing a tilted ellipse that is open to the first trace: about 43% of the image."""
    rows, columns = np.indices(image.shape)
    along, across = columns / image.shape[1] - 0.5, rows / image.shape[0] - 0.3
    inside = (along + across) ** 2 + (along - across) ** 2 / 4 < 0.15
    return image.like(np.where(inside, np.nan, image.values))


if __name__ == "__main__":
    script(hole)
