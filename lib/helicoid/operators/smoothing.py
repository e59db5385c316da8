"""Triangle smoothing."""

from collections.abc import Sequence

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array, ShapeLike, around_axis
from helicoid.kernels.mending import drifting_lines, mend_boxes
from helicoid.kernels.running import triangle
from helicoid.operators.base import Operator

TOLERANCES = {"f": 1e-6, "d": 1e-9}  # by precision, as a share of the samples under the triangle


class RunningTriangle(Operator):
    """`TriangleSmoothing` by running sums alone, whose error is relative to a line's peak.

    That suits finite arrays in a solver, or over a floor, where nothing finer counts.
    """

    @checked
    def __init__(self, shape: ShapeLike, radii: int | Sequence[int]) -> None:
        super().__init__(shape, shape)
        sizes = self.model_shape
        if np.size(radii) not in (1, len(sizes)) or np.min(radii) < 1:
            raise ValueError(f"smoothing {sizes} needs radii: a radius of 1 or more for each axis")
        self._passes = [
            (axis, np.pad(np.arange(sizes[axis]), radius - 1, mode="symmetric"), int(radius))
            for axis, radius in enumerate(np.broadcast_to(radii, len(sizes)))
            if radius > 1
        ]

    def forward(self, model: Array, out: Array) -> None:
        if not self._passes:
            out[...] = model
        for done, (axis, rows, radius) in enumerate(self._passes):
            # Passes alternate between the two arrays, so as to end in `out`.
            result = out if (len(self._passes) - done) % 2 else self.scratch(out.shape, out)
            given, into = (around_axis(x, axis).view(x.real.dtype) for x in (model, result))
            ends = np.empty(given.shape[::2])
            triangle(given, rows, radius, into, ends)
            self._mend(given, rows, radius, into, ends)
            model = result

    adjoint = forward  # type: ignore[assignment]

    def _mend(self, given: Array, rows: Array, radius: int, out: Array, ends: Array) -> None:
        """Leave the sums as they ran."""


class TriangleSmoothing(RunningTriangle):
    """Average with weights (r - |j|) / r² along each axis; a radius r of 1 leaves an axis alone.

    The ends act as mirrors, so a constant stays, sums are kept, and this is its own adjoint. An
    output depends only on the samples under its triangle, however strong or missing the others are.
    """

    def _mend(self, given: Array, rows: Array, radius: int, out: Array, ends: Array) -> None:
        tolerance = TOLERANCES[out.dtype.char]
        lines = drifting_lines(given, rows, radius, out, ends, tolerance)
        if lines.any():
            mend_boxes(given, rows, radius, 2, tolerance, lines, out)
