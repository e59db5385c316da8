"""Estimate a prediction-error filter, from the places where all its inputs are known.

Example:
    helicoid pef holes.h5 --shape 3 5 -o pef.h5
"""

from typing import Annotated

from helicoid.helix.filter import causal_offsets
from helicoid.io.field import Field
from helicoid.methods.prediction.estimation import prediction_error_filter
from helicoid.programs.machinery.filters import filter_field


def run(
    data: Field,
    *,
    shape: Annotated[list[int], "the filter's box; with fewer axes it acts on the last ones"],
    centre: Annotated[
        list[int] | None, "the index of the 1; the middle of the first face by default"
    ] = None,
    gap: Annotated[int, "leave out this many lags of the last axis after the 1"] = 0,
    iterations: Annotated[int | None, "stop early; by default it converges"] = None,
    scales: Annotated[
        list[int] | None, "fit it stretched by each of these, to step over missing traces"
    ] = None,
) -> Field:
    offsets = causal_offsets(shape, centre, gap)
    return filter_field(
        prediction_error_filter(data.values, offsets, iterations=iterations, scales=scales or [1])
    )
