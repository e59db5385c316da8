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
    """Smooth with a triangle along each axis.

    ::

        d[i] = Σ m[i + j] (r - abs(j)) / r²,  over abs(j) < r

    The ends act as mirrors. So a constant is unchanged, sums are kept, and the operator is its own
    adjoint. A very large or missing sample affects only the outputs whose triangle covers it.

    Parameters
    ----------
    shape : int or tuple of int
        The shape of the model.
    radii : int or sequence of int
        r, in samples: one for all axes, or one for each. A radius of 1 leaves an axis alone.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 1.1.13.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import TriangleSmoothing
    >>> TriangleSmoothing(5, 2) @ np.array([0.0, 0.0, 4.0, 0.0, 0.0])
    array([0., 1., 2., 1., 0.])
    """

    def _mend(self, given: Array, rows: Array, radius: int, out: Array, ends: Array) -> None:
        tolerance = TOLERANCES[out.dtype.char]
        lines = drifting_lines(given, rows, radius, out, ends, tolerance)
        if lines.any():
            mend_boxes(given, rows, radius, 2, tolerance, lines, out)
