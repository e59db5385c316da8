"""Turn RMS velocity into interval velocity, by a weighted, damped fit.

Example:
    helicoid dix rms.h5 --quality quality.h5 --epsilon 1 -o interval.h5
"""

from typing import Annotated

from helicoid.arrays import single
from helicoid.io.field import Field
from helicoid.methods.prestack.velocity import interval_velocity, rms_velocity
from helicoid.programs.machinery.command import Output
from helicoid.programs.machinery.solving import Iterations


def run(
    rms: Annotated[Field, "RMS velocity, with time from the surface on the last axis"],
    *,
    quality: Annotated[Field | None, "the weight of each pick, such as its semblance"] = None,
    epsilon: Annotated[float, "the weight of smoothness against fit"] = 1.0,
    iterations: Iterations = 1000,
    predicted: Annotated[Output | None, "also write the result's RMS velocity here"] = None,
) -> Field:
    weights = 1.0 if quality is None else quality.values
    interval = interval_velocity(rms.values, weights, epsilon=epsilon, iterations=iterations)
    if predicted:
        predicted.field = rms.like(single(rms_velocity(interval)))
    return rms.like(single(interval))
