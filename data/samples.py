"""Read big-endian float32 samples from a file that has stray bytes after them."""

import math
from pathlib import Path

import numpy as np

from helicoid.io import Field
from helicoid.programs import script


def samples(file: Path, *, skip: int, shape: list[int]) -> Field:
    samples = np.fromfile(file, ">f4", math.prod(shape), offset=skip)
    return Field(samples.astype(np.float32).reshape(shape))


if __name__ == "__main__":
    script(samples)
