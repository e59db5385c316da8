"""Steps on interferograms."""

import numpy as np

from helicoid.arrays import single
from helicoid.helix import convolution, tension_filter
from helicoid.io import Axis, Field
from helicoid.methods import phase_curl
from helicoid.operators import Identity, Interpolation, Pad, box_smoothing, gradient
from helicoid.programs import script
from helicoid.solvers import conjugate_directions

MARGIN = 4  # nodes beside each row, which keep its cubic splines from reaching the next


def shrink(image: Field, *, size: int) -> Field:
    """Every size-th pixel, as the mean of the square that ends there.

    By an accident of the book's programs, the first row and column average mostly zeros.
    """
    values = image.values.astype(np.complex128)
    for axis in (0, 1):
        values = box_smoothing(values.shape, axis, length=size) @ values
    return Field(values, image.axes).window(",".join(f":{n}:{size}" for n in image.shape))


def curl(phase: Field) -> Field:
    """The curl of the steps in altitude. The book's programs leave two rows and columns at zero."""
    return Field(np.pad(-phase_curl(phase.values)[:-1, :-1], (0, 2)), phase.axes, "Curl", "rad")


def altitude(phase: Field, *, iterations: int) -> Field:
    """The surface whose gradient fits minus the phase steps.

    As in the book's programs, no equation starts on the last row or column.
    """
    slope = gradient(phase.shape)
    steps = (np.pi - slope @ phase.values.astype(np.float64)) % (2 * np.pi) - np.pi
    counted = np.zeros(steps.shape, bool)
    counted[:, :-1, :-1] = True
    surface = conjugate_directions(slope, steps, weights=counted, iterations=iterations).model
    return Field(single(surface), phase.axes, "Altitude", "rad")


def view(terrain: Field, landing: Field, *, reach: int) -> Field:
    """Heights by where they land, as [range, y]: for each y, a cubic spline with little slope."""
    shape = (terrain.shape[0], 2 * reach + 1)
    pad = Pad(shape, [(0, 0), (MARGIN, MARGIN)])
    strip, width = pad.shape[0], pad.data_shape[1]

    def spline_at(rows: np.ndarray, places: np.ndarray):
        along = Interpolation(rows * width + MARGIN + reach + places, strip, degree=3)
        return along @ Identity(pad.data_shape, strip) @ pad

    near = np.abs(landing.values) < reach + 2
    slope = tension_filter(1, ndim=1, degree=3, damping=1e-12)
    coefficients = conjugate_directions(
        spline_at(np.nonzero(near)[0], landing.values[near]),
        terrain.values[near].astype(np.float64),
        regularizer=convolution(slope, shape, "transient"),
        iterations=100,
    ).model
    rows, nodes = np.indices(shape).reshape(2, -1)
    heights = (spline_at(rows, nodes - reach) @ coefficients).reshape(shape)
    axes = [Axis(-reach, 1, "Range", terrain.axes[1].unit), terrain.axes[0]]
    return Field(single(heights.T), axes, terrain.label, terrain.unit)


if __name__ == "__main__":
    script(shrink, curl, altitude, view)
