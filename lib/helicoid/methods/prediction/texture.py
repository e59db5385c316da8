"""Random textures that have the spectrum of a training image."""

import math
from collections.abc import Iterator

import numpy as np

from helicoid.arguments import Count, Gappy, checked
from helicoid.arrays import Array, ShapeLike, as_shape
from helicoid.helix.division import HelixDivision
from helicoid.helix.factoring import kolmogoroff
from helicoid.helix.filter import HelixFilter
from helicoid.methods.basic.missing import split_known
from helicoid.methods.prediction.estimation import error_level
from helicoid.operators.vectors import norm

MOST_GAIN = 2.0  # a texture this much stronger than the training image shows an unstable filter


@checked
def synthesize(
    training: Gappy, filter: HelixFilter, *, seed: Count, shape: ShapeLike | None = None
) -> Array:
    """Divide white noise, as strong as the training image's prediction error, by the filter.

    A filter from least squares can be unstable. It is then replaced by the minimum-phase filter of
    the same spectrum, with the least damping that works.

    Parameters
    ----------
    training : array_like
        The training image. NaN marks a missing sample.
    filter : HelixFilter
        Its prediction-error filter.
    seed : int
        The seed of the noise.
    shape : int or tuple of int, optional
        The shape of the result; by default that of the training image.

    Returns
    -------
    ndarray
        A random texture with the spectrum of the training image.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 6.3.4.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.methods import prediction_error_filter, synthesize
    >>> training = np.random.default_rng(0).normal(size=50)
    >>> synthesize(training, prediction_error_filter(training, [0, 1]), seed=1, shape=80).shape
    (80,)
    """
    values, known = split_known(training)
    shape = values.shape if shape is None else as_shape(shape)
    grid = (2 * shape[0], *shape[1:])  # the first half lets the recursion reach full strength
    noise = error_level(training, filter) * np.random.default_rng(seed).standard_normal(grid)
    limit = MOST_GAIN * norm(values) * math.sqrt(math.prod(shape) / known.sum())
    for candidate in _ever_more_stable(filter):
        texture = (HelixDivision(candidate, grid, check=False) @ noise)[shape[0] :]
        if norm(texture) <= limit:
            return texture.astype(values.dtype)
    raise ValueError("dividing by this filter blows up; estimate a smaller one on this image")


def _ever_more_stable(filter: HelixFilter) -> Iterator[HelixFilter]:
    yield filter
    for damping in (1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1):
        yield kolmogoroff(filter.autocorrelation(), damping=damping)
