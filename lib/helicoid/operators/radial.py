"""The radial trace transform, which reads a gather along straight lines from one point."""

import numpy as np

from helicoid.arguments import Finite, checked, need_axes
from helicoid.arrays import Array
from helicoid.operators.base import Operator
from helicoid.operators.interpolants import Interpolant, Kind


class RadialTraces(Operator):
    """From a gather [offset, time] to its values along x = x₀ + v (t - t₀), as [velocity, time].

    Noise that travels straight from the shot, such as ground roll, has a low frequency along these
    lines. The result is zero until t₀, and fades to zero past the outer traces.

    Parameters
    ----------
    offsets, velocities : array
        Evenly spaced, two or more of each.
    times : array
        Those of the samples.
    apex : (float, float)
        The offset x₀ and the time t₀ at which the lines meet.
    inverse : bool
        Go back instead, by reading radial traces at v = (x - x₀) / (t - t₀). Where the lines are
        closer than the traces, that restores the gather, which the adjoint does not.
    kind, points
        The interpolation across the traces, as for `Interpolation`.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.operators import RadialTraces
    >>> offsets, times, velocities = np.arange(20.0), np.arange(30.0), np.linspace(0, 1, 60)
    >>> (RadialTraces(offsets, times, velocities) @ np.ones((20, 30))).shape
    (60, 30)
    """

    @checked
    def __init__(
        self,
        offsets: Finite,
        times: Finite,
        velocities: Finite,
        *,
        apex: tuple[float, float] = (0.0, 0.0),
        inverse: bool = False,
        kind: Kind = "spline",
        points: int | None = None,
    ) -> None:
        need_axes(offsets=(offsets, "trace"), times=(times, "time"), velocities=(velocities, "ray"))
        if len(apex) != 2:
            raise ValueError(f"the apex is an offset and a time, not {apex}")
        x, v = _even(offsets, "offsets") - apex[0], _even(velocities, "velocities")
        since = np.asarray(times, np.float64)[:, None] - apex[1]
        since[since <= 1e-9 * np.abs(since).max()] = np.nan
        given, wanted = (v, x / since) if inverse else (x, v * since)
        super().__init__((len(given), len(since)), wanted.shape[::-1])
        step = (given[-1] - given[0]) / (len(given) - 1)
        self._positions = ((wanted - given[0]) / step)[..., None]
        self._interpolant = Interpolant(kind, points, "zero", (len(given),))

    def forward(self, model: Array, out: Array) -> None:
        slices = self.scratch(self.data_shape[::-1], out)
        self._interpolant.read(self._positions, np.ascontiguousarray(model.T), slices)
        out[...] = slices.T

    def adjoint(self, data: Array, out: Array) -> None:
        slices = self.scratch(self.model_shape[::-1], out)
        self._interpolant.spread(self._positions, np.ascontiguousarray(data.T), slices)
        out[...] = slices.T


def _even(values: Finite, name: str) -> Array:
    places = np.asarray(values, np.float64)
    steps = np.diff(places)
    if not steps.size or not steps[0] or np.ptp(steps) > 1e-3 * abs(steps[0]):
        raise ValueError(f"the {name} must be two or more, and evenly spaced")
    return places
