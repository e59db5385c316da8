"""Estimate missing samples and their prediction-error filter together.

The input is a grid with NaN in its gaps or, with --like, a table of scattered points. The problem
is not linear, so the answer depends on the first guess; try `helicoid pef-fill` first.

Example:
    helicoid pef-joint sparse.h5 --shape 3 --save-filter pef.h5 -o filled.h5
"""

from typing import Annotated

import numpy as np

from helicoid.helix.filter import HelixFilter, causal_offsets
from helicoid.io.field import Field
from helicoid.methods.prediction.joint import Edges, fill_jointly, levelled_inverse_interpolation
from helicoid.programs.machinery.command import Output
from helicoid.programs.machinery.filters import as_filter, filter_field
from helicoid.programs.machinery.points import placed
from helicoid.programs.machinery.solving import ITERATION, History


def run(
    data: Field,
    *,
    shape: Annotated[list[int], "the filter's box"],
    centre: Annotated[
        list[int] | None, "the index of the 1, with the whole box free; causal by default"
    ] = None,
    start: Annotated[Field | None, "a first guess of the filter; a lone 1 by default"] = None,
    like: Annotated[Field | None, "the grid, if the input is scattered points"] = None,
    epsilon: Annotated[float, "with --like, the weight of prediction against fit"] = 1.0,
    boundary: Annotated[Edges, "the filter's edges, as in `helicoid convolve`"] = "transient",
    rounds: Annotated[int, "the most linearizations"] = 100,
    single_steps: Annotated[bool, "take one step on each, as Claerbout's programs do"] = False,
    warm_up: Annotated[int, "with --like, the iterations before the filter may change"] = 300,
    save_filter: Annotated[Output | None, "also write the filter here"] = None,
    history: History = None,
) -> Field:
    offsets = causal_offsets(shape, centre)
    if centre:
        offsets = np.argwhere(np.ones(shape)) - centre
    guess = _first_guess(offsets, start)
    if like is None:
        found = fill_jointly(
            data.values, guess, rounds=rounds, boundary=boundary, single_steps=single_steps
        )
    else:
        found = levelled_inverse_interpolation(
            *placed(data, like),
            like.shape,
            guess,
            epsilon=epsilon,
            rounds=rounds,
            boundary=boundary,
            single_steps=single_steps,
            warm_up=warm_up,
        )
    if save_filter:
        save_filter.field = filter_field(found.filter)
    if history:
        history.field = Field(found.residual_norms, [ITERATION], "Residual norm")
    return Field(found.model, (like or data).axes, data.label, data.unit)


def _first_guess(offsets: np.ndarray, start: Field | None) -> HelixFilter:
    given = HelixFilter(0 * offsets[:1], [1]) if start is None else as_filter(start)
    taps = dict(zip(map(tuple, given.offsets), given.coefficients, strict=True))
    values = [taps.pop(tuple(offset), 0.0) for offset in offsets]
    if taps:
        raise ValueError("the --start filter has taps outside the --shape")
    return HelixFilter(offsets, values)
