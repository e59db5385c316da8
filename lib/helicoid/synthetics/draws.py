"""The small random generator behind Claerbout's test models."""

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array

MULTIPLIER, MODULUS = 727, 524287


@checked
def congruential_draws(count: int, state: int) -> Array:
    """Numbers between 0 and 1: each step takes s to 727 s mod 524287, and gives (s - ½) / 524286.

    This is for rebuilding published models. Its period is too short for any other use.

    Parameters
    ----------
    count : int
        How many numbers to draw.
    state : int
        The first s, from 1 to 524286.

    Returns
    -------
    ndarray
        The numbers.

    Examples
    --------
    >>> from helicoid.synthetics import congruential_draws
    >>> congruential_draws(3, 1993).round(3)
    array([0.764, 0.125, 0.122])
    """
    if count < 0 or not 0 < state < MODULUS:
        raise ValueError(
            f"draws need a count of 0 or more and a state from 1 to {MODULUS - 1}, "
            f"not {count} and {state}"
        )
    states = np.array([state * MULTIPLIER % MODULUS], np.int64)
    while states.size < count:
        states = np.append(states, states * pow(MULTIPLIER, states.size, MODULUS) % MODULUS)
    return (states[:count] - 0.5) / (MODULUS - 1)
