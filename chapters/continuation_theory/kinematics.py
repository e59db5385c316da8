"""Traveltime curves and time rays, at midpoints y and half-offsets h.

A family of curves is [curve, point, column], with the midpoint and the time as its first columns.
Arithmetic and square roots have the same bits on every CPU, so these stay in double precision.
"""

import numpy as np

from helicoid.io import Axis, Field
from helicoid.programs import script

POINTS = 441
ACROSS = -np.cos(np.linspace(0, np.pi, POINTS)).round(6)  # from -1 to 1, closer at the ends


def family(curves: list[tuple[np.ndarray, ...]]) -> Field:
    return Field(np.array([np.column_stack(curve) for curve in curves]))


def root(square: np.ndarray) -> np.ndarray:
    """Where rounding has made a square negative, its root is zero."""
    return np.sqrt(np.maximum(square, 0))


def diffraction_time(y: np.ndarray, h: np.ndarray) -> np.ndarray:
    """Of a point at depth 1 under y = 0, at a velocity of 2."""
    return (np.sqrt(1 + np.square(y - h)) + np.sqrt(1 + np.square(y + h))) / 2


def corrected_diffraction_time(y: np.ndarray, h: np.ndarray) -> np.ndarray:
    return np.sqrt(np.square(diffraction_time(y, h)) - h * h)


def diffraction(*, corrected: bool = False) -> Field:
    """Its time as a map, with four samples to spare on each side."""
    axes = Axis(-0.1, 0.025, "Half-offset"), Axis(-5.1, 0.025, "Midpoint")
    mesh = Field(np.zeros((209, 409)), axes)
    time = corrected_diffraction_time if corrected else diffraction_time
    return Field(time(mesh.coordinates(1), mesh.coordinates(0)[:, None]), axes, "Time")


def time_ray(y0: float, t0: float, slope: float, y: np.ndarray) -> tuple[np.ndarray, ...]:
    """The midpoints, corrected times and squared half-offsets on the ray from a zero-offset event.

    The ray goes on back past zero offset, where that square is negative.
    """
    square = t0 * t0 + (y - y0) * t0 * slope
    times = np.where(square > -1e-12, root(square), np.nan)
    return y, times, square * (y - y0) / (t0 * slope)


def midpoint_at(h: float, y0: float, t0: float, slope: float) -> float:
    """Where that ray reaches a half-offset."""
    return y0 + (np.sqrt(t0 * t0 + 4 * h * h * slope * slope) - t0) / (2 * slope)


def plane_curves(*, corrected: bool = False) -> Field:
    """For h from 0 to 5. The plane dips at 30° from y = 0, and the velocity is 1, so t0 = y0."""
    curves = []
    for h in range(6):
        y = h + (midpoint_at(h, 5.1, 5.1, 1) - h) * (ACROSS + 1) / 2
        curves.append((y, root(y * y + (-1 if corrected else 3) * h * h)))
    return family(curves)


def plane_rays(*, corrected: bool = False) -> Field:
    """From y0 = 1 to 5, and before them, uncorrected, the limit of the rays as y0 tends to 0."""
    rays = []
    for y0 in [1, 2, 3, 4, 5] if corrected else [1e-12, 1, 2, 3, 4, 5]:
        first, last = 0 if corrected else 0.75 * y0, midpoint_at(5, y0, y0, 1)
        y, times, squares = time_ray(y0, y0, 1, first + (last - first) * (ACROSS + 1) / 2)
        rays.append((y, times if corrected else root(times * times + 4 * squares), squares))
    return family(rays)


def _diffracted(y0: float) -> tuple[float, float, float]:
    t0 = np.sqrt(1 + y0 * y0)
    return y0, t0, y0 / t0


def point_curves() -> Field:
    """The diffraction's corrected times, for h from 0 to 5."""
    spans = [midpoint_at(h, *_diffracted(5.1)) * ACROSS for h in range(6)]
    return family([(y, corrected_diffraction_time(y, h)) for h, y in enumerate(spans)])


def point_rays() -> Field:
    """Its rays from y0 = ±1 to ±5, which know only its times at zero offset."""
    rays = []
    for y0 in (*range(-5, 0), *range(1, 6)):
        first, last = -1 / y0, midpoint_at(5, *_diffracted(y0))
        rays.append(time_ray(*_diffracted(y0), first + (last - first) * (ACROSS + 1) / 2))
    return family(rays)


def ellipse_rays() -> Field:
    """The rays of the ellipse whose zero-offset time is √(1 - y²)."""
    rays = []
    for y0 in (-1, -0.8, -0.6, -0.4, 0.4, 0.6, 0.8, 1):
        t0 = np.sqrt(max(1 - y0 * y0, 1e-24))  # at the outcrop only the product t0 t0' is finite
        last = np.clip(1 / y0, -1.1, 1.1)
        sides = -1.1 * np.sign(y0) * ACROSS[: POINTS // 2 : -1], last * ACROSS[POINTS // 2 :]
        rays.append(time_ray(y0, t0, -y0 / t0, np.concatenate(sides)))
    return family(rays)


def conoid_time(xi: np.ndarray, h: np.ndarray, h1: float, sign: np.ndarray) -> np.ndarray:
    """One branch of the response to an impulse at the half-offset h1 and the time 1."""
    u = h * h + h1 * h1 - xi * xi
    return root((u + sign * root(u * u - 4 * h * h * h1 * h1)) / 2) / h1


def conoid(*, impulse: float, cuts: list[float], both: bool = False) -> Field:
    """Its cuts at several half-offsets: the integral operator's branch, and then the other too."""
    curves = []
    for h in cuts:
        xi, sign = abs(h - impulse) * ACROSS, np.sign(impulse - h)
        signs = (sign, -sign if h else sign) if both else (sign,)
        times = [conoid_time(xi, h, impulse, each) for each in signs]
        y = np.concatenate([xi, -xi][: len(signs)])
        curves.append((y, np.concatenate(times), np.full(y.size, h)))
    return family(curves)


def ellipse() -> Field:
    """The reflector with foci at ±1, as rows of x and depth."""
    return Field(np.column_stack([np.sqrt(2) * ACROSS, root(1 - ACROSS * ACROSS)]))


def ellipse_paths(*, midpoint: float, half_offsets: list[float]) -> Field:
    """For each half-offset, the source, the reflection point on that ellipse, and the receiver."""
    y, paths = midpoint, []
    for h in half_offsets:
        x = (
            y * y + 1 - h * h + np.sign(h - 1) * root(np.square(y * y - 1 - h * h) - 4 * h * h)
        ) / y
        paths.append(([y - h, x, y + h], [0, np.sqrt(1 - x * x / 2), 0]))
    return family(paths)


def summation_paths(*, sources: list[float]) -> Field:
    """Rows of receiver, time and source, that are summed into the trace from -0.5 to 0.5."""
    paths = []
    for s in sources:
        between = abs(s) < 0.5
        r = ACROSS / 2 - (0 if between else np.sign(s))
        legs = root(abs(s * s - 0.25)) + root(np.abs(r * r - 0.25))
        time = root(np.square(r - s) + (1 if between else -1) * legs * legs)
        paths.append((r, time, np.full(r.size, s)))
    return family(paths)


if __name__ == "__main__":
    script(
        *(diffraction, plane_curves, plane_rays, point_curves, point_rays, ellipse_rays),
        *(conoid, ellipse, ellipse_paths, summation_paths),
    )
