"""The random numbers of Madagascar's programs, for repeating experiments published with them."""

import math

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array, ShapeLike, as_shape, single


@checked
def twister_noise(shape: ShapeLike, seed: int, *, uniform: bool = False) -> Array:
    """Gaussian noise of unit variance, or `uniform` noise from 0 to 1, in C order.

    The uniform numbers u are the words of the Mersenne Twister MT19937 over 2³² - 1. Each pair of
    them gives two Gaussian ones by the Box-Muller transform, in single precision, the sine first.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the result.
    seed : int
        From 0 to 2³² - 1.
    uniform : bool, optional
        Give uniform noise, not Gaussian.

    Returns
    -------
    ndarray
        The noise.

    Examples
    --------
    >>> from helicoid.synthetics import twister_noise
    >>> twister_noise(3, 1, uniform=True).round(3)
    array([0.417, 0.997, 0.72 ])
    """
    if not 0 <= seed < 2**32:
        raise ValueError(f"the Mersenne Twister's seed runs from 0 to {2**32 - 1}, not {seed}")
    shape = as_shape(shape)
    count = math.prod(shape)
    words = np.random.RandomState(seed).randint(0, 2**32, count + count % 2, np.uint32)
    draws = words / (2**32 - 1)
    if not uniform:
        # A word of zero, once in four billion, has no logarithm.
        radius, angle = np.sqrt(-2 * np.log(np.maximum(draws[::2], 2**-33))), draws[1::2] * math.tau
        draws = single(np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=1).ravel())
    return draws[:count].reshape(shape)
