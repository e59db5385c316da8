"""Claerbout's sigmoid and qdome, the field's usual test models. Time is the last axis.

With the default shape, frequency and seed they are the published arrays, sample for sample. Another
shape stretches the structure, another frequency the wavelet, and another seed draws other beds.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array, Shape, ShapeLike, as_shape, single
from helicoid.operators.smoothing import RunningTriangle
from helicoid.synthetics.draws import MODULUS, congruential_draws

STATE = 461322  # of the generator, for the published beds
FREQUENCY = 0.1  # about that of the published wavelets, in cycles per sample


class Strata(NamedTuple):
    """An image, and for each sample the number of its block, within which beds are continuous.

    Blocks are 0 at the top, 1 and 2 on the two sides of the fault, and 3 under a lower
    unconformity, which the sigmoid does not have.
    """

    image: Array
    blocks: Array


@checked
def sigmoid(shape: ShapeLike = (200, 200), *, frequency: float = 0.1, seed: int = 1) -> Strata:
    """Claerbout's sigmoid model: dipping beds over a faulted fold, as [x, time].

    It fades toward both sides. The defaults give the published array. Another shape stretches the
    structure, and another seed draws other beds.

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
        The `image`, and `blocks`, which numbers the parts within which beds are continuous.

    Examples
    --------
    >>> from helicoid.synthetics import sigmoid
    >>> sigmoid().image.shape
    (200, 200)
    """
    nx, nt = model_shape(shape, 2, "sigmoid")
    radius, draws = _radius(3, frequency), _draws(20 * nt, seed)
    upper, lower = (_blocky(draws, 5 * nt, chance, base=1.0) for chance in (0.2, 0.3))
    x, t = np.ogrid[1 : nx + 1, :nt]
    thrown = x / nx - 0.9 >= -0.75 * ((t + 2) / nt) ** 2
    fold = t + 0.15 * nt * (1.1 + single(np.cos(9.42 * x / nx)).astype(float)) + nt / 20 * thrown
    # In whole numbers, as the unconformity passes exactly through some samples.
    folded = 10 * t * nx + 3 * x * nt >= 5 * nt * nx
    impedance = np.where(folded, _at(lower, fold), _at(upper, t + 0.3 * x * nt / nx))
    inward = np.minimum(x - 1, nx - x) * 200 / nx
    spikes = _reflectivity(impedance) * np.minimum(inward / 10, 1) * np.minimum(inward / 5, 1)
    mirrored = np.pad(spikes, ((0, 0), (radius, radius)), mode="symmetric")
    ahead = sum(mirrored[:, radius + lag :][:, :nt] for lag in range(radius))
    behind = sum(mirrored[:, lag:][:, :nt] for lag in range(radius))
    image = _smooth(np.subtract(ahead, behind) / radius**2, radius)
    return Strata(single(image), np.where(folded, 1 + thrown, 0).astype(np.int8))


@checked
def qdome(
    shape: ShapeLike = (50, 100, 200),
    *,
    frequency: float = 0.1,
    seed: int = 1,
    impedance: bool = False,
) -> Strata:
    """A quarter of a faulted Gaussian dome, between flat beds and dipping ones, [y, x, time].

    The defaults give the textbook's cube, which is smoothed reflectivity.

    Parameters
    ----------
    shape : int or tuple of int, optional
        The shape of the result, with time last.
    frequency : float, optional
        The peak frequency of the wavelet, in cycles per sample.
    seed : int, optional
        The seed of the random numbers.
    impedance : bool, optional
        Give the cube of Fomel's thesis instead: a smoothed fourth derivative of the impedance, with
        a strong flat event at its foot.

    Returns
    -------
    Strata
        The `image`, and `blocks`, which numbers the parts within which beds are continuous.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 10.4.2.

    Examples
    --------
    >>> from helicoid.synthetics import qdome
    >>> qdome((5, 10, 50)).image.shape
    (5, 10, 50)
    """
    *_, nt = sizes = model_shape(shape, 3, "qdome")
    radii = [_radius(each, frequency) for each in (2, 3, 4)]
    beds, blocks = _dome_impedance(sizes, _blocky(_draws(6 * nt, seed), 3 * nt, 0.3, base=0.0))
    traces = beds if impedance else _reflectivity(beds)
    for radius in radii:
        traces = _steps(traces, radius) if impedance else _smooth(traces, radius)
    traces = traces.reshape(-1, nt)
    image = np.diff(traces, prepend=traces[:, :1])
    # The published cubes hold the end of each trace in the second sample of the next.
    image[1:, 1:2] += traces[:-1, -1:]
    inward = np.minimum(np.arange(nt), np.arange(nt)[::-1]) + 1
    return Strata(single(image * np.minimum(10 * inward / nt, 1)).reshape(sizes), blocks)


def model_shape(shape: ShapeLike, axes: int, name: str) -> Shape:
    """The shape, if it has the number of axes that the named model needs."""
    sizes = as_shape(shape)
    if len(sizes) != axes:
        raise ValueError(f"the {name} model has {axes} axes, time last, not shape {sizes}")
    return sizes


def check_frequency(frequency: float) -> None:
    """Refuse a frequency that the samples cannot hold."""
    if not 0 < frequency < 0.5:
        raise ValueError(f"the frequency is from 0 to 0.5 cycles per sample, not {frequency}")


def _dome_impedance(shape: Shape, series: Array) -> tuple[Array, Array]:
    """Each cell's impedance, 1 plus the mean of the stretch of the series in it, and its block."""
    ny, nx, nt = shape
    j, i = np.arange(ny)[:, None, None] * 50 / ny, np.arange(nx)[:, None] * 100 / nx
    top, bottom, sums = 29 * nt // 200, 4 * nt // 5, np.cumsum(series)
    beds, blocks = np.ones(shape), np.zeros(shape, np.int8)
    beds[..., :top] += series[1 : top + 1]
    dipping = np.arange(bottom, nt) + (0.3 * (i + 1) + 0.2 * (j + 1)) * nt / 200
    beds[..., bottom:] += _at(sums, dipping + 1) - _at(sums, dipping)
    blocks[..., bottom:] = 3

    span = max(bottom - top - 1, 2)
    depth = np.arange(bottom - top) / span
    level = (1 + (span - 2) * depth) / span
    x, y = 0.01 * (i - 3), 0.02 * (j - 3)
    distance, reach = np.sqrt(x * x + y * y) + 0.009, np.sqrt(0.96**2 + 0.92**2) + 0.018
    along, across = 0.75 * (x - 0.72 + y - 0.69), y - 0.69 - x + 0.72
    inside = (along**2 + across**2) / 2 + (0.625 * depth) ** 2 < (0.3 * reach) ** 2
    throw = inside * np.maximum(0.9945 - distance, 0) / (0.3 * reach) * nt / 100
    # A bed is a Gaussian bell, and its place in the series grows with the bell's width.
    spreads = (single(np.sqrt(-np.log(level + side / span))) for side in (0.5, -0.5))
    first, last = (1.2 * nt * distance / reach * spread + throw for spread in spreads)
    mean = (_at(sums, last - 1) - _at(sums, first - 1)) / (last - first)
    beds[..., top:bottom] += np.where((first >= 1) & (last < series.size - 1), mean, 0)
    blocks[..., top:bottom] = 1 + inside
    return beds, blocks


def _draws(count: int, seed: int) -> Iterator[float]:
    return iter(congruential_draws(count, (STATE * seed - 1) % (MODULUS - 1) + 1))


def _blocky(draws: Iterator[float], length: int, chance: float, base: float) -> Array:
    """A series that starts at `base`, and by the given chance jumps to within 0.1 above it."""
    series = np.full(length, base)
    for n in range(1, length):
        series[n] = series[n - 1] if next(draws) > chance else base + 0.1 * next(draws)
    return series


def _at(series: Array, positions: Array) -> Array:
    return np.asarray(np.interp(positions, np.arange(series.size), series))


def _reflectivity(impedance: Array) -> Array:
    above = np.concatenate([impedance[..., :1], impedance[..., :-1]], axis=-1)
    return np.asarray((above - impedance) / (above + impedance))


def _radius(published: int, frequency: float) -> int:
    check_frequency(frequency)
    return max(round(published * FREQUENCY / frequency), 1)


def _smooth(traces: Array, radius: int) -> Array:
    return RunningTriangle(traces.shape, [1] * (traces.ndim - 1) + [radius]) @ traces


def _steps(traces: Array, radius: int) -> Array:
    """The drop from each box of samples to the next, with what overhangs the ends folded back."""
    nt = traces.shape[-1]
    padded = np.pad(traces, [(0, 0)] * (traces.ndim - 1) + [(2 * radius, 2 * radius)])
    boxes = np.add.reduce(
        [padded[..., lag:][..., : nt + 3 * radius] for lag in range(1, radius + 1)]
    )
    drops = (boxes[..., :-radius] - boxes[..., radius:]) / radius**2
    folded = drops[..., radius:-radius].copy()
    places = np.pad(np.arange(nt), radius, mode="symmetric")
    for outer in [*range(radius), *range(-radius, 0)]:
        folded[..., places[outer]] += drops[..., outer]
    return np.asarray(folded)
