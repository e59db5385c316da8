"""Continuation from zero offset after the log stretch: its phase, and its filter in time."""

import numpy as np
from scipy.special import loggamma

from helicoid.arrays import single
from helicoid.io import Axis, Field
from helicoid.operators import asymptotic_response
from helicoid.programs import script


def phases() -> Field:
    """Rows of -ψ from the library's response, and of Bolondi's, Notfors's and Bale's forms."""
    epsilon = np.arange(101) / 100
    square = epsilon * epsilon
    exact = np.angle(asymptotic_response(1, epsilon / 2, 1))
    rows = [exact, square / 8, np.sqrt(1 + square / 4) - 1, -np.log1p(-square / 4) / 2]
    return Field(single(rows), [Axis(), Axis(0, 0.01, "ε = 2kh / Ω")], "Phase over Ω")


def filters() -> Field:
    """Rows of the exact filter and of the half derivative, with the thesis's sign of Ω."""
    s = -1j * np.arange(1, 1001) / 100
    exact = np.sqrt(2) * np.exp(loggamma((1 + s) / 2) - loggamma(s / 2))
    return Field(single([exact, np.sqrt(s)]), [Axis(), Axis(0.01, 0.01, "Frequency Ω")])


if __name__ == "__main__":
    script(phases, filters)
