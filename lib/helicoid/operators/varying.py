"""Convolution with a filter that changes from trace to trace and with time, the last axis."""

import math

import numpy as np
from numpy.typing import ArrayLike

from helicoid.arrays import Array, Shape, ShapeLike, as_shape
from helicoid.kernels.varying import SPACING, convolve, correlate, spread
from helicoid.operators.base import Operator


def time_nodes(samples: int) -> int:
    """How many nodes, `SPACING` apart from the first sample, enclose a trace."""
    return (samples - 1) // SPACING + 2


class Footprint:
    """Where a filter lies: tap k of output trace r reads trace `traces[r]`, less `offsets[k]`.

    `traces` has a row of indices for each output, and `offsets` a row of lags, time last, for each
    tap. Every tap must land on a trace. Before and after a trace the signal is zero.
    """

    def __init__(self, shape: ShapeLike, traces: ArrayLike, offsets: ArrayLike) -> None:
        self.shape = as_shape(shape)
        places, lags = np.asarray(traces, np.int64), np.asarray(offsets, np.int64)
        *across, samples = self.shape
        least, most = places.min(0) - lags[:, :-1].max(0), places.max(0) - lags[:, :-1].min(0)
        if (least < 0).any() or (most >= across).any():
            raise ValueError(f"the filter reaches past the outer traces of shape {self.shape}")
        nodes, margin = time_nodes(samples), int(np.abs(lags[:, -1]).max())
        self.padded: Shape = (*across, nodes * SPACING + 2 * margin)
        self.window = (..., slice(margin, margin + samples))
        strides = np.array([math.prod(self.padded[axis + 1 :]) for axis in range(len(self.shape))])
        self.starts = np.sum(places * strides[:-1], axis=1) + margin
        self.shifts = -np.sum(lags * strides, axis=1)
        self.filter_shape, self.data_shape = (len(places), nodes, len(lags)), (len(places), samples)


class VaryingConvolution(Operator):
    """d(x, t) = Σ a_k(x, t) m(x - j_k, t - i_k), as an operator on the signal m.

    The real `filters` are [output trace, time node, tap], and linear in time between nodes.
    """

    def __init__(self, footprint: Footprint, filters: Array) -> None:
        if filters.shape != footprint.filter_shape:
            raise ValueError(f"expected filters of {footprint.filter_shape}, not {filters.shape}")
        super().__init__(footprint.shape, footprint.data_shape)
        self.footprint, self.filters = footprint, filters

    def forward(self, model: Array, out: Array) -> None:
        at, padded = self.footprint, self.scratch(self.footprint.padded, out)
        padded[at.window] = model
        convolve(padded.reshape(-1), at.starts, at.shifts, self.cast(self.filters, out.dtype), out)

    def adjoint(self, data: Array, out: Array) -> None:
        at, padded = self.footprint, self.scratch(self.footprint.padded, out, 1)
        padded.fill(0)
        spread(data, at.starts, at.shifts, self.cast(self.filters, out.dtype), padded.reshape(-1))
        out[...] = padded[at.window]


class VaryingRegression(Operator):
    """The same sum as an operator on the filters, for a fixed real signal.

    It holds one copy of the signal, and no shifted ones. It is fastest when the time lags of
    neighbouring taps fall by one.
    """

    def __init__(self, footprint: Footprint, signal: Array) -> None:
        super().__init__(footprint.filter_shape, footprint.data_shape)
        padded = np.zeros(footprint.padded, signal.dtype)
        padded[footprint.window] = signal
        self.footprint, self._signal = footprint, padded.reshape(-1)
        breaks = np.flatnonzero(np.diff(footprint.shifts) != 1) + 1
        self._groups = np.concatenate([[0], breaks, [footprint.shifts.size]])

    def forward(self, model: Array, out: Array) -> None:
        at = self.footprint
        convolve(self.cast(self._signal, out.dtype), at.starts, at.shifts, model, out)

    def adjoint(self, data: Array, out: Array) -> None:
        at = self.footprint
        correlate(data, self.cast(self._signal, out.dtype), at.starts, at.shifts, self._groups, out)
