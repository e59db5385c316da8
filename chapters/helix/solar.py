"""Waves on a surface, [time, y, x], and their impulse response found from noise."""

import numpy as np

from helicoid.helix import HelixFilter, minimum_phase, negative_laplacian
from helicoid.io import Axis, Field
from helicoid.programs import filter_field, script


def wave_equation(*, speed: float, decay: float, viscosity: float) -> Field:
    """The filter that steps a damped wave in time; `speed` is in samples per step.

    Viscosity damps the shortest waves, which the mesh would carry too slowly.
    """
    box, curvature = np.zeros((3, 3, 3)), negative_laplacian().to_array()[0]
    box[1] = decay * (speed * speed + viscosity) * curvature
    box[2] = -decay * decay * viscosity * curvature
    box[:, 1, 1] += [1, -2 * decay, decay * decay]
    return filter_field(HelixFilter.from_array(box))


def factor(noise: Field) -> Field:
    """The minimum-phase signal with the spectrum of the whole helix."""
    spectrum = np.fft.fft(noise.values.astype(np.float64).ravel(), norm="ortho")
    return noise.like(minimum_phase(np.abs(spectrum) ** 2).reshape(noise.shape))


def near_source(response: Field, *, reach: int = 16, duration: int = 32) -> Field:
    """Unwind the early part of a response at the helix's start into [y, x, time] around it."""
    shift = reach * response.shape[2] + reach
    cube = np.roll(response.values.ravel(), shift).reshape(response.shape)
    part = cube[:duration, : 2 * reach + 1, : 2 * reach + 1].transpose(1, 2, 0)
    return Field(part, [Axis(-reach, 1, name, "samples") for name in "yx"] + [response.axes[0]])


if __name__ == "__main__":
    script(wave_equation, factor, near_source)
