"""The weights of interpolation, as functions of distance and of frequency."""

import numpy as np

from helicoid.arrays import settle, single
from helicoid.io import Axis, Field
from helicoid.operators import Interpolation
from helicoid.operators.interpolants import Kind
from helicoid.programs import script

FREQUENCY = "Frequency over Nyquist's"


def basis(distances: Field, *, degree: int) -> Field:
    """The B-spline itself, with no prefilter: one coefficient is 1, and the others are zero."""
    sampling = Interpolation(50 + distances.coordinates(0), 101, degree=degree)
    return Field(single(sampling @ np.eye(101)[50]), distances.axes, "Weight")


def transform(interpolant: Field) -> Field:
    """The integral of W(x) cos ωx, from -2 to 2 times Nyquist's frequency in steps of 0.01."""
    x, weights = interpolant.coordinates(0), interpolant.values * interpolant.axes[0].step
    x, weights = x[weights != 0], weights[weights != 0]
    half = [np.sum(weights * np.cos(np.pi * n / 100 * x)) for n in range(201)]
    return Field(settle(half[:0:-1] + half), [Axis(-2, 0.01, FREQUENCY)], "Spectrum")


def response(*, kind: Kind, points: int) -> Field:
    """What each of 64 samples weighs in the value at 31.7: the adjoint of interpolating there."""
    sampling = Interpolation([31.7], 64, kind=kind, points=points, ends="zero")
    return Field(single(sampling.H @ np.ones(1)), [Axis(label="Sample")], "Weight")


def spectrum(response: Field) -> Field:
    """The size of its Fourier transform, from zero to Nyquist's frequency."""
    sizes = np.abs(np.fft.rfft(response.values.astype(np.float64)))
    return Field(settle(sizes), [Axis(0, 1 / (len(sizes) - 1), FREQUENCY)], "Amplitude")


if __name__ == "__main__":
    script(basis, transform, response, spectrum)
