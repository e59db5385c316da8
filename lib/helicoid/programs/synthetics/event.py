"""Add a seismic event, whose arrival time is a formula in the position of the trace.

In the formula, as in `helicoid calc`, x is the coordinate of the axis before time, and y that of
the axis before x. Times and frequency are in the units of the time axis.

Example:
    helicoid mesh --shape 48 200 | helicoid event --time "hypot(60, 2 * x)" -o hyperbola.h5
"""

from typing import Annotated

import numpy as np

from helicoid.io.field import Field
from helicoid.programs.arrays.calc import compute
from helicoid.synthetics.waves import event

Frequency = Annotated[float | None, "the wavelet's peak frequency; 0.1 per sample by default"]


def run(
    data: Field,
    *,
    time: Annotated[str, "the arrival time, as a formula in x and y"],
    amplitude: Annotated[str, "the amplitude, as such a formula"] = "1",
    frequency: Frequency = None,
) -> Field:
    traces, clock = Field(data.values[..., 0], data.axes[:-1]), data.axes[-1]
    arrivals = np.broadcast_to((compute(time, (traces,)) - clock.origin) / clock.step, traces.shape)
    wave = event(arrivals, data.shape[-1], per_sample(frequency, data))
    strength = compute(amplitude, (traces,)).astype(np.float32)
    return data.like(data.values + strength[..., None] * wave)


def per_sample(frequency: float | None, data: Field) -> float:
    """A frequency in cycles per sample, checked."""
    cycles = 0.1 if frequency is None else frequency * data.axes[-1].step
    if not 0 < cycles < 0.5:
        raise ValueError(f"the frequency must lie between 0 and {0.5 / data.axes[-1].step:g}")
    return cycles
