"""Keep the signal that carries from trace to trace, and drop the noise.

Example:
    helicoid separate noisy.h5 --signal-shape 3 7 --noise-shape 5 --patch 20 60 -o signal.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prediction.separation import separate_by_dip
from helicoid.programs.machinery.solving import Iterations


def run(
    data: Field,
    *,
    signal_shape: Annotated[list[int], "the signal filter's box: a trace more than there are dips"],
    noise_shape: Annotated[list[int], "the noise filter's box; one number is along time"],
    patch: Annotated[list[int] | None, "the size of the patches, which overlap by half"] = None,
    epsilon: Annotated[float, "more of it calls more of the data noise"] = 1.0,
    iterations: Iterations = 50,
    precondition: Annotated[bool, "divide by the signal's filter, which must be stable"] = False,
) -> Field:
    signal = separate_by_dip(
        data.values,
        signal_shape,
        noise_shape,
        patch_shape=patch,
        epsilon=epsilon,
        iterations=iterations,
        precondition=precondition,
    )
    return data.like(signal)
