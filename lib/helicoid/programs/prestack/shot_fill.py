"""Restore each missing shot from its two neighbours, by shot continuation.

The data are [shot, half-offset, time], after normal moveout, with both lengths in one unit. The
half-offset is the midpoint less the shot's position.

Example:
    helicoid interlace shots.h5 --axis 0 | helicoid shot-fill --epsilon 0.1 -o dense.h5
"""

from typing import Annotated

from helicoid.io.field import Field
from helicoid.methods.prestack.shot_continuation import fill_shots
from helicoid.programs.prestack.log_stretch import Earliest, clock_of


def run(
    data: Field,
    *,
    epsilon: Annotated[float, "the weight of a filter that keeps the neighbours' dips"] = 0.0,
    damping: Annotated[float, "the pull toward the neighbours' mean; raise it for noise"] = 0.01,
    toward_zero: Annotated[bool, "let the damping pull toward zero instead"] = False,
    earliest: Earliest = None,
    samples: Annotated[int | None, "of the log stretch; enough to alias nothing by default"] = None,
) -> Field:
    clock, offsets = clock_of(data, earliest, samples), data.coordinates(1) / data.axes[0].step
    filled = fill_shots(
        data.values, clock, offsets, epsilon=epsilon, damping=damping, toward_zero=toward_zero
    )
    return data.like(filled)
