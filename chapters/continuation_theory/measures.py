"""Checks of the kinematics against the equations and principles that they should obey."""

import numpy as np
from kinematics import conoid_time, corrected_diffraction_time

from helicoid.io import Field
from helicoid.programs import script

DERIVATIVE = np.array([-3, 32, -168, 672, 0, -672, 168, -32, 3]) / 840  # centred, of order 8


def eikonal(times: Field, *, frozen: bool = False) -> float:
    """The largest residual of the eikonal equation; if `frozen`, of the zero-offset time alone."""
    tau = np.broadcast_to(times.values[4], times.shape) if frozen else times.values
    along_h, along_y = (
        np.apply_along_axis(np.convolve, axis, tau, DERIVATIVE, "same") / times.axes[axis].step
        for axis in (0, 1)
    )
    residual = times.coordinates(0)[:, None] * (along_y**2 - along_h**2) + tau * along_h
    return np.abs(residual[4:-4, 4:-4]).max()


def wandering(rays: Field) -> float:
    """How far from 0.75 y0 the plane reflects along the rays from y0 = 1 to 5, at the most.

    The shortest path, by Fermat's principle, is straight from the source's mirror image.
    """
    y, _, squares = np.moveaxis(rays.values, -1, 0)
    source, receiver = (y + sign * np.sqrt(np.abs(squares)) for sign in (-1, 1))
    dip = np.radians(30)
    x, z = source * np.cos(2 * dip), source * np.sin(2 * dip)
    with np.errstate(invalid="ignore", divide="ignore"):
        share = (z - x * np.tan(dip)) / (z + (receiver - x) * np.tan(dip))
    misses = x + share * (receiver - x) - 0.75 * np.arange(1, 6)[:, None]
    return np.abs(misses[squares > 1e-9]).max()


def off_the_diffraction(rays: Field) -> float:
    """The most by which a ray's time differs from the true time at its midpoint and offset."""
    y, time, squares = rays.values[rays.values[..., 2] > 1e-9].T
    return np.abs(time - corrected_diffraction_time(y, np.sqrt(squares))).max()


def off_the_conoid(curves: Field) -> float:
    """The largest residual of the conoid's equation, for an impulse at h = 0.5 and t = 1."""
    xi, t, h = np.moveaxis(curves.values[1:], -1, 0)  # at h = 0 the time falls to zero
    with np.errstate(invalid="ignore"):
        return np.abs((0.25 - (h / t) ** 2) * (1 - t * t) - xi * xi).max()


def stationarity(paths: Field) -> float:
    """The largest slope of a path's length, as its point moves along the ellipse."""
    source, (x, z), receiver = paths.values[:, 0, 0], paths.values[:, 1].T, paths.values[:, 2, 0]
    with np.errstate(invalid="ignore"):  # on the ellipse, z z' = -x / 2
        slopes = sum((x / 2 - end) / np.hypot(x - end, z) for end in (source, receiver))
    return np.abs(slopes).max()


def off_the_operator(paths: Field) -> float:
    """The most by which summation paths differ from the operator's branches of the conoid."""
    r, time, s = np.moveaxis(paths.values, -1, 0)
    h = np.abs(r - s) / 2
    return np.abs(time - conoid_time((r + s) / 2, h, 0.5, np.sign(0.5 - h))).max()


if __name__ == "__main__":
    script(eikonal, wandering, off_the_diffraction, off_the_conoid, stationarity, off_the_operator)
