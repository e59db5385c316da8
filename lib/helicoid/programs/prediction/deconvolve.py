"""Keep what a local prediction-error filter cannot predict.

There is one filter for all the data, or one for each --patch, or with --radii one that changes
smoothly from sample to sample. With --slope the filter reads earlier times on both sides, within
a cone, and so removes slow waves such as ground roll: steep-dip deconvolution.

Example:
    helicoid deconvolve shot.h5 --shape 7 25 --gap 3 --slope 2 --patch 25 250 -o clean.h5
"""

from typing import Annotated

from helicoid.helix.filter import causal_offsets
from helicoid.io.field import Field
from helicoid.methods.prediction.deconvolution import (
    deconvolve_in_patches,
    deconvolve_smoothly,
    steep_dip_offsets,
)


def run(
    data: Field,
    *,
    shape: Annotated[list[int], "the filter's box; with fewer axes it acts on the last ones"],
    gap: Annotated[int, "leave out this many lags of the last axis after the 1"] = 0,
    slope: Annotated[float | None, "predict only dips above this, in samples per trace"] = None,
    patch: Annotated[list[int] | None, "the size of the patches, which overlap by half"] = None,
    radii: Annotated[list[int] | None, "or smooth the filter over so many samples"] = None,
    iterations: Annotated[int | None, "stop early; 10 with --radii, else at convergence"] = None,
) -> Field:
    taps = causal_offsets(shape, gap=gap) if slope is None else steep_dip_offsets(shape, slope, gap)
    if radii and patch:
        raise ValueError("give either --patch or --radii")
    if radii:
        steps = 10 if iterations is None else iterations
        return data.like(deconvolve_smoothly(data.values, taps, radii, iterations=steps))
    size = patch or [n + max(shape) for n in data.shape]
    return data.like(deconvolve_in_patches(data.values, taps, size, iterations=iterations))
