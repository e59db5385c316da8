"""The weights with which the method's result is mixed with simpler fills."""

from collections.abc import Sequence

import numpy as np

from helicoid.arrays import Array

WORTH = 0.97  # the share of the squared error that a blend must get under
CLOSE = 2  # unless a simpler fill has less than so many times the method's
PREDICTABLE = 1.4  # the power of the data over that of the error, from which it is not shrunk
Weights = tuple[float, float, float]
"""Of the method, of straight lines and of level kriging."""
UNBLENDED = (1.0, 0.0, 0.0)


def best_blend(products: Array, *, sparse: bool, level: bool) -> Weights:
    """The best weights, in twentieths that add to 1 or less.

    All to straight lines and all to zeros are among them, so neither beats it by much. `products`
    has the inner products of the method's error, its result, the lines and level kriging.
    """

    def left(weights: Array | Sequence[float]) -> Array:
        # Counted from the method's own result, so that a small error is not lost in rounding.
        change = np.insert(np.subtract(weights, UNBLENDED), 0, 1, axis=-1)
        return np.asarray(np.sum(change[..., None] * change[..., None, :] * products, (-2, -1)))

    # Where straight lines do as well, there is no noise to average out.
    level = level and bool(left((0, 0, 1)) < WORTH * left((0, 1, 0)))
    steps = np.argwhere(np.ones((21, 21, 21 if level else 1), bool))
    steps = steps[steps.sum(axis=1) <= 20]
    own, zeros = float(products[0, 0]), float(left((0, 0, 0)))
    simple = float(min(left((0, 1, 0)), left((0, 0, 1)) if level else np.inf))
    least = 0
    if sparse and PREDICTABLE * simple < zeros:
        # The real gaps are narrower than the trial's, and the simple fills gain most by that. So
        # they get at least the weight that the odds of the errors, cubed, would give them.
        odds = simple / own if own else np.inf
        least = int(20 / (1 + odds * odds * odds))
        steps = steps[steps[:, 1:].sum(axis=1) >= least]
    if sparse and PREDICTABLE * float(left(steps / 20).min()) < zeros:
        steps = steps[steps.sum(axis=1) == 20]  # and less is lost in them, so nothing is shrunk
    errors = left(steps / 20)
    close = min(simple, zeros) < CLOSE * own
    if not least and errors.min() >= (1 if close else WORTH) * own:
        return UNBLENDED
    method, lines, kriging = (steps[errors.argmin()] / 20).tolist()
    return method, lines, kriging
