"""Trace headers for a volume that is being written: kept, interpolated, or made from its axes."""

from collections.abc import Sequence

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis
from helicoid.io.traces import headers as fields
from helicoid.io.traces.segy import TraceHeaders
from helicoid.io.traces.survey import inside_outline
from helicoid.io.volumes import Volume

INTERPOLATED = (fields.CHANNEL, fields.ENSEMBLE, fields.OFFSET, *fields.COORDINATES)


class HeaderPlan:
    """Which cells of a volume become traces, and with what headers.

    `sources` has, for each cell, the number of the trace that it was in the file read, or -1.
    With `complete`, every cell inside the survey's outline becomes a trace.
    """

    def __init__(self, volume: Volume, *, complete: bool) -> None:
        self.volume, cells = volume, volume.shape[:-1] or (1,)
        self.old = volume.headers if isinstance(volume.headers, TraceHeaders) else None
        self.sources, self.written = np.full(cells, -1), np.ones(cells, bool)
        self._values: dict[int, Array] = {}
        if self.old is None:
            if len(cells) > 3:
                raise ValueError(f"trace headers cannot number the axes of shape {volume.shape}")
            keys = [fields.INLINE, fields.CROSSLINE, fields.OFFSET][: len(cells)]
            self.keys = keys if len(cells) > 1 else [fields.ENSEMBLE]
            return
        self.keys, factors = self.old.survey.keys, volume.factors[:-1] or (1,) * len(cells)
        self.sources[tuple(slice(None, None, n) for n in factors)] = self.old.survey.traces
        present = self.sources >= 0
        self.written = inside_outline(present) if complete else present
        self._donors = self.sources
        if not present[self.written].all():
            self._interpolate(self.old, present)

    def _interpolate(self, old: TraceHeaders, present: Array) -> None:
        """A new trace takes a neighbour's header, with positions between those around it."""
        from scipy import ndimage

        nearest = ndimage.distance_transform_edt(
            ~present, return_distances=False, return_indices=True
        )
        self._donors = self.sources[tuple(nearest)]
        columns = old.file.columns([*INTERPOLATED, fields.SCALAR])
        unit = fields.coordinate_unit(columns.pop(fields.SCALAR))[self._donors]
        for byte, column in columns.items():
            if np.ptp(column):
                scale = unit if byte in fields.COORDINATES else 1.0
                given = np.where(present, column[self._donors] * scale, np.nan)
                self._values[byte] = np.rint(np.nan_to_num(_between(given)) / scale).astype(
                    np.int32
                )

    def headers(self, cells: tuple[Array, ...]) -> Array:
        """Big-endian header bytes for the cells at these indices, a row each."""
        if self.old is None:
            rows = self._fresh(cells)
        else:
            rows = self.old.file.turned(
                self.old.file.records(self._donors[cells])[:, : fields.SIZE]
            )
        new = self.sources[cells] < 0
        for byte, values in self._values.items():
            fields.column(rows, byte)[new] = values[cells][new]
        for byte, axis, index in zip(self.keys, self.volume.axes, cells, strict=False):
            fields.column(rows, byte)[:] = self._line_numbers(axis, index)
        return rows

    def _line_numbers(self, axis: Axis, index: Array) -> Array:
        """Numbers that the axis cannot give as integers count by one instead."""
        whole = float(axis.origin).is_integer() and abs(axis.origin) < 2**30
        if whole and float(axis.step).is_integer():
            return axis.origin + axis.step * index
        return axis.origin + np.sign(axis.step) * index if self.old else 1 + index

    def _fresh(self, cells: tuple[Array, ...]) -> Array:
        rows = np.zeros((len(cells[0]), fields.SIZE), np.uint8)
        delay, interval = timing(self.volume.axes)
        fields.column(rows, fields.SEQUENCE)[:] = 1 + np.ravel_multi_index(
            cells, self.written.shape
        )
        fields.column(rows, fields.KIND)[:] = fields.LIVE
        fields.column(rows, fields.DELAY)[:], fields.column(rows, fields.INTERVAL)[:] = (
            delay,
            interval,
        )
        return rows


def timing(axes: Sequence[Axis]) -> tuple[int, int]:
    """The delay in ms and the interval in µs. An axis that does not fit them gets 0 for both."""
    scale = 1e-3 if axes[-1].unit == "ms" else 1.0
    delay, interval = round(axes[-1].origin * scale * 1e3), round(axes[-1].step * scale * 1e6)
    return (delay, interval) if abs(delay) < 2**15 and 0 < interval < 2**15 else (0, 0)


def _between(values: Array) -> Array:
    """Fill NaN linearly between known cells, along each axis in turn, as `inside_outline` does."""
    for axis in list(range(values.ndim))[::-1] * 2:
        lines = np.moveaxis(values, axis, -1)
        for index in np.argwhere(np.isnan(lines).any(axis=-1, keepdims=True)):
            line = lines[tuple(index[:-1])]
            if (known := np.flatnonzero(~np.isnan(line))).size:
                line[:] = np.interp(np.arange(line.size), known, line[known], np.nan, np.nan)
    return values
