"""Make a random texture with the spectrum of a training image.

Example:
    helicoid synthesize wood.h5 --filter pef.h5 --seed 1 -o veneer.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prediction.texture import synthesize
from helicoid.programs.machinery.filters import as_filter


def run(
    training: Field,
    *,
    filter: Annotated[Field, "the image's prediction-error filter"],
    seed: Annotated[int, "the same seed gives the same texture"],
) -> Field:
    return training.like(synthesize(training.values, as_filter(filter), seed=seed))
