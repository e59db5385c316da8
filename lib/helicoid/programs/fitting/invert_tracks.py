"""Find the grid that explains readings along tracks, despite drift.

The rows are in the order in which they were read. The filter is divided by, so it must be minimum
phase. `helicoid grid --drift` chooses its own settings.

Example:
    helicoid invert-tracks soundings.h5 --like grid.h5 --filter root.h5 --drift 0.1 -o map.h5
"""

import math
from typing import Annotated

import numpy as np

from helicoid.helix.convolving import convolution
from helicoid.helix.division import HelixDivision
from helicoid.io.field import Axis, Field
from helicoid.methods.gridding.tracks import fit_tracks
from helicoid.programs.machinery.command import Output
from helicoid.programs.machinery.filters import as_filter
from helicoid.programs.machinery.points import Grid, Points, placed
from helicoid.programs.machinery.solving import DataSpace, Iterations


def run(
    points: Points,
    *,
    like: Grid,
    filter: Annotated[Field, "the roughening filter"],
    regularize: Annotated[bool, "keep the filter's output small, without dividing by it"] = False,
    epsilon: Annotated[float, "the weight of smoothness against fit"] = 0.1,
    data_space: DataSpace = False,
    derivative: Annotated[bool, "fit only the steps from each reading to the next"] = False,
    drift: Annotated[float, "model a drift, with this weight against the map"] = 0.0,
    leak: Annotated[float, "the share of the drift that lasts to the next reading"] = 0.99,
    threshold: Annotated[float | None, "resist readings that misfit by more than this"] = None,
    iterations: Iterations = 100,
    parts: Annotated[
        Output | None, "also write three rows here: the map at the readings, drift and residual"
    ] = None,
) -> Field:
    taps = as_filter(filter)
    fit = fit_tracks(
        *placed(points, like),
        like.shape,
        iterations=iterations,
        preconditioner=None if regularize else HelixDivision(taps, like.shape),
        regularizer=convolution(taps, like.shape, "internal") if regularize else None,
        epsilon=epsilon,
        data_space=data_space,
        derivative=derivative,
        drift=drift,
        leak=leak,
        threshold=math.inf if threshold is None else threshold,
    )
    if parts:
        rows = np.stack([fit.modelled, fit.drift, fit.residual])
        parts.field = Field(rows, [Axis(), Axis(label="Reading")], points.label, points.unit)
    return Field(fit.model, like.axes, points.label, points.unit)
