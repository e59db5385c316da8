"""The energy of a spline in tension, ε² ∫ (1 - λ) |∇∇m|² + λ |∇m|², on quadratic B-splines.

Lengths are in cells of the map. The integral stops at the mesh's edges, which are therefore free.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from helicoid.arrays import Array, single
from helicoid.kernels.surfaces import BANDS, overlaps
from helicoid.operators.interpolation import spline_weights

GAUSS_PLACES = 0.5 + math.sqrt(0.15) * np.array([-1, 0, 1])
GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18
SLOT_ROWS, SLOT_COLUMNS = np.divmod(np.arange(BANDS) + 2, 5)
ORDERS = [(0, 1), (1, 0), (0, 2), (1, 1), (2, 0)]  # of the derivatives, in y and in x
NARROWEST = 0.05  # cells near a pole count as no narrower than this share of their height


@dataclass(frozen=True)
class Settings:
    """What shapes a map. Lengths are in its cells."""

    tension: float
    """From 0, a thin plate, to 1, a membrane."""
    epsilon: float
    """The weight of smoothness against fit."""
    anisotropy: float = 1.0
    """How many times longer than wide the features are."""
    azimuth: float = 0.0
    """The direction of their length, in degrees clockwise from north."""
    drift_size: float = 0.0
    """The size of the drift along tracks, as a multiple of the noise; 0 is none."""
    drift_length: float = 100.0
    """The number of readings over which the drift forgets its level."""

    def __post_init__(self) -> None:
        limits = {
            "tension": (0, 1),
            "epsilon": (1e-3, 1e6),
            "anisotropy": (1, 10),
            "azimuth": (-360, 360),
            "drift_size": (0, 1e3),
            "drift_length": (1, 1e7),
        }
        for name, (least, most) in limits.items():
            if not least <= (value := getattr(self, name)) <= most:
                words = name.replace("_", " ")
                raise ValueError(f"the {words} must lie from {least:g} to {most:g}, not {value:g}")


@dataclass(frozen=True)
class Mesh:
    """A rectangle of the map, in its cells, covered by splines `stride` cells apart."""

    corner: tuple[int, int]
    size: tuple[int, int]
    stride: int = 1
    latitudes: tuple[float, float] | None = None
    """On a globe, the latitude of the map's row 0, and the step to the next."""

    @property
    def shape(self) -> tuple[int, int]:
        """The number of splines along y and x."""
        rows, width = (-(-cells // self.stride) + 2 for cells in self.size)
        return rows, width

    @property
    def length(self) -> int:
        """The number of samples on its helix, the spare ones included."""
        rows, width = self.shape
        return (rows + 2) * width + 2


def cell_width(latitudes: tuple[float, float] | None, rows: Array) -> Array:
    """The width of the map's cells over their height, at these rows."""
    if latitudes is None:
        return np.ones(np.shape(rows))
    cosine = single(np.cos(np.radians(latitudes[0] + latitudes[1] * rows)))
    return np.maximum(cosine, NARROWEST, dtype=np.float64)


@lru_cache(maxsize=64)
def _quadrature(cells: int, stride: int) -> tuple[Array, Array]:
    """Gauss points [interval, point], and the splines there [derivative, interval, point, spline].

    The splines are scaled by the root of each point's weight. The last interval may be cut short.
    """
    starts = np.arange(0, cells, stride)[:, None]
    lengths = np.minimum(cells - starts, stride)
    t = GAUSS_PLACES * lengths / stride
    slopes = np.stack([t - 1, 1 - 2 * t, t], axis=-1) / stride
    bends = np.broadcast_to(np.array([1, -2, 1]) / (stride * stride), slopes.shape)
    splines = np.stack([spline_weights(t, 2), slopes, bends])
    return starts + stride * t, splines * np.sqrt(GAUSS_WEIGHTS * lengths)[..., None]


def _roughness(mesh: Mesh, settings: Settings) -> Array:
    """Five terms whose squares are the energy: [term, one of `ORDERS`, interval in y, point]."""
    width = cell_width(mesh.latitudes, mesh.corner[0] + _quadrature(mesh.size[0], mesh.stride)[0])
    angle, stretch = math.radians(settings.azimuth), math.sqrt(settings.anisotropy)
    sine, cosine = single([math.sin(angle), math.cos(angle)]).tolist()
    if stretch == 1:
        sine, cosine = 0.0, 1.0
    # The derivative along the features is a ∂x + b ∂y, and that across them is c ∂x + d ∂y.
    zero = np.zeros_like(width)
    a, b = stretch * sine / width, stretch * cosine + zero
    c, d = cosine / stretch / width, -sine / stretch + zero
    pull, bend = math.sqrt(settings.tension), math.sqrt(1 - settings.tension)
    terms = [
        pull * np.array([a, b, zero, zero, zero]),
        pull * np.array([c, d, zero, zero, zero]),
        bend * np.array([zero, zero, a * a, 2 * a * b, b * b]),
        bend * np.array([zero, zero, a * c, a * d + b * c, b * d]) * math.sqrt(2),
        bend * np.array([zero, zero, c * c, 2 * c * d, d * d]),
    ]
    return np.asarray(settings.epsilon * np.sqrt(width) * np.array(terms))


def _overlaps(first: Array, second: Array) -> Array:
    """∫ first[i] second[i + k] as [i, k + 2], from splines at Gauss points."""
    total = np.zeros((len(first) + 2, 5))
    overlaps(np.ascontiguousarray(first), np.ascontiguousarray(second), total)
    return total


@lru_cache(maxsize=32)
def energy_products(mesh: Mesh, settings: Settings) -> tuple[Array, Array]:
    """The energy's matrix as Kronecker products, in the form that `set_products` takes."""
    down, across = (_quadrature(cells, mesh.stride)[1] for cells in mesh.size)
    terms = _roughness(mesh, settings)
    along_y: dict[tuple[int, int], Array] = {}
    for (m, (y1, x1)), (n, (y2, x2)) in product(enumerate(ORDERS), repeat=2):
        weight = (terms[:, m] * terms[:, n]).sum(axis=0)
        if weight.any():
            part = _overlaps(weight[..., None] * down[y1], down[y2])
            along_y[x1, x2] = along_y.get((x1, x2), 0) + part
    along_x = [_overlaps(across[x1], across[x2]) for x1, x2 in along_y]
    return (
        np.ascontiguousarray(np.array(list(along_y.values()))[..., SLOT_ROWS + 2]),
        np.ascontiguousarray(np.array(along_x)[..., SLOT_COLUMNS]),
    )


def random_load(mesh: Mesh, settings: Settings, random: np.random.Generator) -> Array:
    """Noise on the splines whose covariance is the energy's matrix."""
    down, across = (_quadrature(cells, mesh.stride)[1] for cells in mesh.size)
    terms, (rows, width) = _roughness(mesh, settings), mesh.shape
    load = np.zeros(mesh.shape)
    for p, q in product(range(3), repeat=2):
        noise = random.standard_normal((len(terms), rows - 2, width - 2))
        for order, (y, x) in enumerate(ORDERS):
            mixed = (terms[:, order, :, p, None] * noise).sum(axis=0)
            for j in range(3):
                scaled = down[y, :, p, j, None] * mixed
                for i in range(3):
                    load[j : j + rows - 2, i : i + width - 2] += scaled * across[x, :, q, i]
    return load
