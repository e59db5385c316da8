"""A volume as the methods should see it: balanced and without bad samples. And the way back."""

from dataclasses import replace

import numpy as np

from helicoid.arrays import Array, Mask
from helicoid.io.traces.placing import counted
from helicoid.io.traces.segy import TraceHeaders
from helicoid.io.volumes import Volume, Window
from helicoid.methods.basic.traces import fill_across
from helicoid.methods.filling.screening import measure, screen

NAMED = 20  # bad traces of each kind
CHUNK = 1 << 20  # samples to measure at once


class Balance:
    """The screen of a volume's traces. `measures` has a row for each of its `live` cells.

    If the traces are scattered, all of them are measured here, and `rows` has those on nodes.
    """

    def __init__(self, volume: Volume, live: Mask, measures: Array) -> None:
        self.volume, scatter = volume, volume.scatter
        if scatter:
            numbers = np.arange(len(scatter.places))
            parts = np.array_split(numbers, 1 + numbers.size * volume.shape[-1] // CHUNK)
            measures = np.concatenate([measure(scatter.read(part)) for part in parts if part.size])
            self.rows, self.cells = scatter.owners(), scatter.cells
            self.screen = screen(
                scatter.places, measures, lambda row: scatter.read(numbers[[row]])[0]
            )
        else:
            self.rows, self.cells = np.full(live.shape, -1, np.int32), np.flatnonzero(live)
            self.rows[live] = np.arange(self.cells.size)
            self.screen = screen(np.argwhere(live), measures, self._trace)
        self.gains = np.ones((*live.shape, 1), np.float32)
        if (self.screen.trend != 1).any():
            self.gains[:] = np.nan
            self.gains.flat[self.cells] = self.screen.trend
            self.gains = fill_across(self.gains)

    def _trace(self, row: int) -> Array:
        cell = np.unravel_index(self.cells[row], self.rows.shape)
        window = (*(slice(at, at + 1) for at in cell), slice(0, self.volume.shape[-1]))
        return self.volume.read(window).ravel()

    @property
    def lost(self) -> Mask:
        """The cells whose whole trace is bad."""
        return np.asarray((self.rows >= 0) & (self.screen.limits[self.rows] < 0))

    @property
    def certainty(self) -> float:
        """The share of a trace's power that can be known without knowing its own gain."""
        ratios = (self.screen.gains / self.screen.trend).clip(max=3)
        return float(np.mean(ratios) ** 2 / np.mean(ratios**2))

    def rejects(self, window: Window, block: Array) -> Mask:
        """The bad samples in a block of the volume."""
        rows = self.rows[window[:-1]]
        found = np.zeros(block.shape, bool)
        found[rows >= 0] = self.screen.rejects(block[rows >= 0], rows[rows >= 0])
        return found

    def balanced(self) -> Volume:
        """The volume for the trials and the fill."""
        volume, scatter = self.volume, self.volume.scatter

        def scaled(traces: Array, rows: Array) -> Array:
            kept = np.where(self.screen.rejects(traces, rows), np.nan, traces)
            return np.asarray(kept / self.screen.gains[rows, None].astype(traces.dtype))

        def read(window: Window) -> Array:
            block, rows = volume.read(window).copy(), self.rows[window[:-1]]
            block[rows >= 0] = scaled(block[rows >= 0], rows[rows >= 0])
            return block

        if scatter:
            given = scatter.read
            scatter = replace(scatter, read=lambda rows: scaled(given(rows), rows))
        return replace(volume, read=read, scatter=scatter)

    def restored(self, window: Window, filled: Array) -> Array:
        """A filled block at the strength of the data. A trace that was in use keeps its gain."""
        rows = self.rows[window[:-1]]
        used = (rows >= 0) & (self.screen.limits[rows] > 0)
        gains = np.where(used, self.screen.gains[rows], self.gains[window[:-1]][..., 0])
        return np.asarray(filled * gains[..., None].astype(filled.dtype))

    def notes(self, fate: str) -> list[str]:
        """Sentences that name the bad traces, and say what becomes of them."""
        lines = []
        for kind, bad in self.screen.bad.items():
            if count := int(bad.sum()):
                names, how = self._names(np.flatnonzero(bad)[:NAMED])
                more = f" and {count - NAMED:,} more" if count > NAMED else ""
                lines.append(f"Found {kind} in {counted(count, 'trace')}, {how}: {names}{more}.")
        return [*lines, fate] if lines else []

    def _names(self, rows: Array) -> tuple[str, str]:
        headers, volume = self.volume.headers, self.volume
        cells = np.array(np.unravel_index(self.cells[rows], self.rows.shape)).T
        cells //= np.array(volume.factors[:-1] or 1)
        if isinstance(headers, TraceHeaders):
            gridded = headers.gridded
            numbers = gridded.numbers[rows] if gridded else headers.survey.traces[tuple(cells.T)]
            return ", ".join(map(str, numbers + 1)), "counting from 1 in the file"
        if volume.scatter:
            places = [
                tuple(
                    float(f"{a.origin + a.step * at:.7g}")
                    for a, at in zip(volume.axes[:-1], place, strict=True)
                )
                for place in volume.scatter.places[rows]
            ]
            return ", ".join(str(at if at[1:] else at[0]) for at in places), "by position"
        names = [str(tuple(cell) if cell[1:] else cell[0]) for cell in cells.tolist()]
        return ", ".join(names), "by index from 0"
