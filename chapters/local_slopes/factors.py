"""Fomel's minimum-phase filters: autocorrelations on a helix, factored with no damping."""

import numpy as np

from helicoid.helix import HelixConvolution, HelixDivision, HelixFilter
from helicoid.io import Axis, Field
from helicoid.programs import script

# The overlaps of shifted B-splines, of one with the other's derivative, and of their derivatives.
OVERLAPS = {
    1: [np.array([1, 4, 1]) / 6, np.array([1, 0, -1]) / 2, np.array([-1, 2, -1])],
    3: [
        np.array([1, 120, 1191, 2416, 1191, 120, 1]) / 5040,
        np.array([1, 56, 245, 0, -245, -56, -1]) / 720,
        np.array([-1, -24, -15, 80, -15, -24, -1]) / 120,
    ],
}


def windowed_root(spectrum: np.ndarray, lags: np.ndarray, iterations: int) -> HelixFilter:
    """Wilson-Burg steps on a window, whose quotient is averaged with its reverse.

    These spectra touch zero, so the quotient never dies out and the window shapes the factor.
    """
    middle, root = spectrum.size // 2, HelixFilter(lags, lags == 0)
    for _ in range(iterations):
        division = HelixDivision(root, spectrum.shape, check=False)
        quotient = division.H @ (division @ spectrum)
        causal = (quotient[middle:] + quotient[middle::-1]) / (2 * quotient[middle])
        root = HelixFilter(lags, (HelixConvolution(root, causal.shape) @ causal)[lags])
    return root


def factored(
    box: np.ndarray, *, width: int, window: int, threshold: float, iterations: int = 20
) -> HelixFilter:
    """Factor on all lags up to the autocorrelation's last, then on those that matter."""
    helix, spectrum = [width] * box.ndim, np.zeros(2 * window - 1)
    centred = HelixFilter.from_array(box, [size // 2 for size in box.shape])
    spectrum[window - 1 + centred.lags(helix)] = centred.coefficients
    lags = np.arange(centred.lags(helix).max() + 1)
    for _ in range(2):
        root = windowed_root(spectrum, lags, iterations).trimmed(threshold)
        lags = root.offsets[:, 0]
    # A tap half a turn away counts as late, where `from_lags` would take it as early.
    mirror = HelixFilter.from_lags(-lags, root.coefficients, helix)
    return HelixFilter(-mirror.offsets, mirror.coefficients)


def as_field(filter: HelixFilter) -> Field:
    box, centre = filter.to_array()
    return Field(box, [Axis(-index, 1, "Lag", "samples") for index in centre], "Coefficient")


def spline_box(slope: float, degree: int) -> np.ndarray:
    """The autocorrelation of the plane-wave equation on B-splines."""
    mass, cross, bend = OVERLAPS[degree]
    box = np.outer(bend, mass) + slope * slope * np.outer(mass, bend)
    return box - 2 * slope * np.outer(cross, cross)


def spline(*, slope: float, degree: int) -> Field:
    """Its factor."""
    return as_field(factored(spline_box(slope, degree), width=100, window=2000, threshold=1e-4))


def plane(*, slopes: list[float]) -> Field:
    """Explicit destructors along y and along x, as one filter."""
    box = np.zeros((3, 3, 5))
    for axis, s in enumerate(slopes):
        pair = np.array([[0, 1, 0], [s * (1 - s) / 2, s * s - 1, -s * (1 + s) / 2]])
        part = HelixFilter.from_array(np.expand_dims(pair, 1 - axis)).autocorrelation()
        box[tuple((part.offsets + np.array([1, 1, 2])).T)] += part.coefficients
    return as_field(factored(box, width=20, window=4000, threshold=1.2e-7, iterations=10))


def laplacian() -> Field:
    """The spline stencil at full tension."""
    quarter = np.array([[1476, -288, 0], [-288, -112, 16], [0, 16, -1]])
    return as_field(
        factored(np.pad(quarter, (2, 0), "reflect"), width=100, window=2020, threshold=1e-3)
    )


if __name__ == "__main__":
    script(spline, plane, laplacian)
