"""Layered models of unit power, with folds, unconformities, a fault and a Ricker wavelet.

Each sample gets the age of its bed, and a random reflection series is read off at that age. Time is
the last axis, and the structure stretches with the shape.
"""

import numpy as np

from helicoid.arguments import Count, checked
from helicoid.arrays import Array, ShapeLike, single
from helicoid.synthetics.strata import Strata, check_frequency, model_shape
from helicoid.synthetics.waves import ricker

FINE = 32  # points per sample in the table of the reflection series


@checked
def folded_beds(
    shape: ShapeLike = (200, 200), *, frequency: float = 0.1, seed: Count = 1
) -> Strata:
    """Dipping beds, a faulted fold and flat beds, [x, time], fading toward both sides.

    Parameters
    ----------
    shape : int or tuple of int, optional
        The shape of the result, with time last.
    frequency : float, optional
        The peak frequency of the wavelet, in cycles per sample.
    seed : int, optional
        The seed of the random numbers.

    Returns
    -------
    Strata
        The `image`, of unit power before it fades, and `blocks`, which numbers the parts within
        which beds are continuous.

    Examples
    --------
    >>> from helicoid.synthetics import folded_beds
    >>> folded_beds((20, 50)).image.shape
    (20, 50)
    """
    x, t = _unit_grid(shape, 2, "fold")
    middle = 1 + (x > 0.25 + 0.6 * t)
    blocks = np.where(t < 0.22 + 0.1 * x, 0, np.where(t > 0.8, 3, middle))
    fold = t - 0.075 * np.sin(3 * np.pi * x)
    ages = np.choose(blocks, [t + 0.3 * x, fold + 1, fold + 1.035, t + 2])
    fade = np.sin(np.pi / 2 * np.minimum(np.minimum(x, 1 - x) / 0.12, 1)) ** 2
    return Strata(single(fade * _beds(ages, frequency, seed)), blocks.astype(np.int8))


@checked
def domed_beds(
    shape: ShapeLike = (50, 100, 200), *, frequency: float = 0.1, seed: Count = 1
) -> Strata:
    """A quarter of a faulted Gaussian dome, between flat beds and dipping ones, [y, x, time].

    Parameters
    ----------
    shape : int or tuple of int, optional
        The shape of the result, with time last.
    frequency : float, optional
        The peak frequency of the wavelet, in cycles per sample.
    seed : int, optional
        The seed of the random numbers.

    Returns
    -------
    Strata
        The `image`, of unit power, and `blocks`, which numbers the parts within which beds are
        continuous.

    Examples
    --------
    >>> from helicoid.synthetics import domed_beds
    >>> domed_beds((5, 10, 50)).image.shape
    (5, 10, 50)
    """
    y, x, t = _unit_grid(shape, 3, "dome")
    middle = 1 + (x + 0.5 * y * y > 0.4 + 0.45 * t)
    blocks = np.where(t < 0.2, 0, np.where(t > 0.76, 3, middle))
    dome = t + 0.27 * np.exp(-(x * x + y * y) / 0.4)
    ages = np.choose(blocks, [t, dome + 1, dome + 0.982, t - 0.2 * x + 0.08 * y + 2.5])
    return Strata(single(_beds(ages, frequency, seed)), blocks.astype(np.int8))


def _unit_grid(shape: ShapeLike, axes: int, name: str) -> list[Array]:
    """The centres of the cells, from 0 to 1 along each axis."""
    sizes = model_shape(shape, axes, name)
    return list(np.meshgrid(*((np.arange(n) + 0.5) / n for n in sizes), indexing="ij", sparse=True))


def _beds(ages: Array, frequency: float, seed: int) -> Array:
    """Band-limited reflections of unit power, at ages given in lengths of the time axis."""
    check_frequency(frequency)
    half, count = int(2 / frequency) + 1, 4 * ages.shape[-1] + 1
    spikes = np.random.default_rng(seed).laplace(size=count + 2 * half)
    table = np.zeros((count, FINE))
    for lag in range(2 * half + 1):
        wavelet = ricker(np.arange(FINE) / FINE + half - lag, frequency)
        table += single(spikes[lag : lag + count, None]) * wavelet
    series = np.interp(ages * ages.shape[-1] * FINE, np.arange(table.size), table.ravel())
    return np.asarray(series / np.sqrt(np.mean(table * table)))
