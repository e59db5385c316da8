"""Fomel's steering of time slices: a bank of undamped filters, one for each of 400 slopes."""

import numpy as np
from factors import spline_box, windowed_root

from helicoid.helix import BankDivision, FilterBank, HelixFilter, causal_offsets
from helicoid.io import Axis, Field
from helicoid.methods import inverse_interpolation, local_slopes
from helicoid.programs import script

SLOPES = Axis(-4, 8 / 399, "Slope")
HELIX, WINDOW = (100, 100), 2000  # where the filters are factored
# The leading 1 and 120 taps, on four rows. The autocorrelation ends 3 samples into the last row.
OFFSETS = causal_offsets([4, 39], [0, 19])[:121]


def bank() -> Field:
    """A row of taps for each slope, from the cubic autocorrelation. Those under 1e-4 are zero."""
    lags = OFFSETS[:, 0] * HELIX[1] + OFFSETS[:, 1]
    taps = np.zeros((400, lags.size), np.float32)
    for number, row in enumerate(taps):
        box = HelixFilter.from_array(spline_box(SLOPES.origin + number * SLOPES.step, 3), [3, 3])
        spectrum = np.zeros(2 * WINDOW - 1)
        spectrum[WINDOW - 1 + box.lags(HELIX)] = box.coefficients
        row[:] = windowed_root(spectrum, lags, 20).coefficients
    taps[np.abs(taps) < 1e-4] = 0
    return Field(taps, [SLOPES, Axis(label="Tap")], "Coefficient")


def regularize(
    traces: Field, places: Field, bank: Field, guide: Field, *, degree: int, epsilon: float
) -> Field:
    """The cube [y, x, time] from 50 iterations in each slice, along the strike of the guide."""
    strike = local_slopes(
        np.ascontiguousarray(np.moveaxis(guide.values, 2, 0)),
        radii=5,
        points=3,
        iterations=20,
        repeat=2,
        tolerance=0.001,
        bounded=False,
    )[0]
    nearest = np.rint((strike - SLOPES.origin) / SLOPES.step).clip(0, bank.shape[0] - 1)
    slices = [
        inverse_interpolation(
            places.values[:, ::-1],
            values,
            regions.shape,
            degree=degree,
            preconditioner=BankDivision(FilterBank(OFFSETS, bank.values, regions)),
            epsilon=epsilon,
            data_space=True,
            iterations=50,
        ).model
        for values, regions in zip(traces.values.T, nearest, strict=True)
    ]
    return guide.like(np.stack(slices, axis=-1))


if __name__ == "__main__":
    script(bank, regularize)
