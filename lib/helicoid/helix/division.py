"""Division by a causal filter: recursive deconvolution on a helix."""

import math
from typing import Any

import numpy as np

from helicoid.arguments import checked
from helicoid.arrays import Array, ShapeLike
from helicoid.helix.filter import HelixFilter
from helicoid.kernels.helix import divide, look_ahead
from helicoid.operators.base import Operator
from helicoid.operators.vectors import product

# From one half of the helix to the next, the response of n integrations grows 2ⁿ⁻¹ times, and
# that of an unstable filter without limit.
MOST_GROWTH = 100.0


class HelixDivision(Operator):
    """Recursive deconvolution on a helix: the inverse of `HelixConvolution`.

    ::

        a[0] d[i] = m[i] - Σ a[k] d[i - lag[k]],  over k > 0

    Parameters
    ----------
    filter : HelixFilter
        The filter a. It must be causal and minimum phase.
    shape : int or tuple of int
        The shape of the grid. Its last axis is the fastest along the helix.
    check : bool, optional
        Refuse a filter whose response grows without bound on this grid.

    References
    ----------
    Claerbout, *Image Estimation by Example* (2012), section 4.1.2.

    Examples
    --------
    >>> import numpy as np
    >>> from helicoid.helix import HelixDivision, HelixFilter
    >>> HelixDivision(HelixFilter.from_array([1, -0.5]), 4) @ np.array([8.0, 0.0, 0.0, 0.0])
    array([8., 4., 2., 1.])
    """

    @checked
    def __init__(self, filter: HelixFilter, shape: ShapeLike, *, check: bool = True) -> None:
        super().__init__(shape, shape, is_complex=np.iscomplexobj(filter.coefficients))
        lags, lead = filter.lags(shape), filter.coefficients[0].item()
        if filter.offsets[0].any() or lead == 0:
            raise ValueError("division needs a causal filter, whose first tap is at zero lag")
        if (lags[1:] <= 0).any():
            raise ValueError(f"the filter is too wide to divide data of shape {self.model_shape}")
        order = 1 + np.argsort(lags[1:], kind="stable")
        self._gain, self._lags = 1 / lead, lags[order]
        self._taps = product(filter.coefficients[order], np.array(-self._gain))
        self._plans: dict[tuple[np.dtype, int], tuple[Any, ...]] = {}
        if check and not self.is_stable():
            raise ValueError(
                "the filter is unstable: dividing by it blows up. Factor its autocorrelation to "
                "get a minimum-phase filter with the same spectrum"
            )

    def is_stable(self) -> bool:
        """Whether the response to an impulse stays in bounds on this grid."""
        impulse = np.zeros(self.shape[1])
        impulse[0] = 1
        response = np.abs(self @ impulse)
        half = (response.size + 1) // 2
        peak = response.max()
        return bool(np.isfinite(peak) and peak / MOST_GROWTH <= response[:half].max())

    def forward(self, model: Array, out: Array) -> None:
        self._divide(model.reshape(-1), 1, out.reshape(-1))

    def adjoint(self, data: Array, out: Array) -> None:
        self._divide(data.reshape(-1), -1, out.reshape(-1))

    def _divide(self, source: Array, step: int, out: Array) -> None:
        divide(source, *self._plan(out.dtype, step), out)  # type: ignore[call-arg]
        # The matrix that solves a real run gives one NaN to the whole run, and so to the last
        # output. Complex samples go one at a time, and show how far it truly reaches.
        last = out[-1 if step > 0 else 0]
        if out.dtype.kind == "f" and not math.isfinite(last) and not np.isfinite(source).all():
            reached = np.empty(out.shape, np.complex128)
            self._divide(source.astype(reached.dtype), step, reached)
            clean = np.where(np.isfinite(source), source, 0)
            divide(clean, *self._plan(out.dtype, step), out)  # type: ignore[call-arg]
            out[~np.isfinite(reached)] = np.nan

    def _plan(self, dtype: np.dtype, step: int) -> tuple[Any, ...]:
        """The kernel's arguments for one precision and one direction."""
        if (dtype, step) not in self._plans:
            gain, (lags, taps, response) = self._gain, look_ahead(self._lags, self._taps, dtype)
            if step < 0:
                gain, lags, taps = np.conj(gain), -lags[::-1], taps[::-1].conj().copy()
                response = response[:, ::-1].copy()
            self._plans[dtype, step] = (dtype.type(gain), lags, taps, response, step)
        return self._plans[dtype, step]
