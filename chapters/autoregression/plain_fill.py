"""The least prediction error, with the edge rule of the authors' programs."""

import numpy as np

from helicoid.helix import HelixFilter, convolution
from helicoid.io import Axis, Field
from helicoid.methods import fill_missing
from helicoid.operators import Block, Diagonal, Operator
from helicoid.programs import as_filter, script


def _error(filter: HelixFilter, scale: int, shape: tuple[int, ...]) -> Operator:
    # By an accident of those programs, the leading 1 still acts where the filter overhangs an edge.
    stretched = HelixFilter(scale * filter.offsets, filter.coefficients)
    overhangs = ~stretched.valid_outputs(np.ones(shape, bool))
    return convolution(stretched, shape, "internal") + Diagonal(overhangs)


def fill(
    data: Field,
    *,
    filter: Field,
    iterations: int = 100,
    pad: int = 0,
    scales: list[int] | None = None,
    snapshots: bool = False,
) -> Field:
    """Fill the NaN samples, with `pad` more slices of them before the first axis."""
    frame = [(pad, 0)] + [(0, 0)] * (len(data.shape) - 1)
    padded = np.pad(data.values, frame, constant_values=np.nan)
    errors = Block([[_error(as_filter(filter), scale, padded.shape)] for scale in scales or [1]])
    kept = range(iterations + 1) if snapshots else ()
    solution = fill_missing(padded, errors, iterations=iterations, snapshots=kept)
    if snapshots:
        return Field(solution.snapshots[:, pad:], [Axis(label="Iteration"), *data.axes])
    return data.like(solution.model[pad:])


if __name__ == "__main__":
    script(fill)
