"""What one task fills: a part of a grid with gaps, or the scattered traces that fall in one."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from helicoid.arrays import Array, Mask, Shape, single
from helicoid.io.scatter import Scatter
from helicoid.methods.filling.settings import RADII, FillSettings
from helicoid.methods.regularization.fourier import NOISE, predict_traces
from helicoid.methods.regularization.inverse import fit_along_slopes, read_between

FINEST = 8  # times the density of the output, for the grid that scattered traces are fitted on
FULLNESS = 0.28  # the least share of that grid's cells that must hold a trace


@dataclass
class Gappy:
    """Samples on a grid, with NaN for the missing ones."""

    data: Array
    _last: tuple[FillSettings, Array] | None = None

    @property
    def binned(self) -> Array:
        """As for scattered traces."""
        return self.data

    def run_method(self, settings: FillSettings) -> Array:
        """A first fill of `data`. The last one is kept, for the final fill to go on from."""
        method = replace(settings, krige=False, steady=False, blend=None, level=None)
        last = self._last
        if not last or last[0] != method:
            last = self._last = method, method.run_method(self.data)
        return last[1]

    def fill(self, settings: FillSettings) -> Array:
        """The grid with no gaps."""
        return settings.apply(self.data, self.run_method)


@dataclass
class Scattered:
    """Whole traces at `places`, in cells of a working grid of `shape`, `finer` than the output.

    An inverse interpolation moves each trace to its nearest node. After that they are like any
    traces with gaps, so that every method, and kriging, can follow.
    """

    traces: Array
    places: Array
    shape: Shape
    finer: Shape

    @classmethod
    def of(cls, traces: Array, places: Array, shape: Shape, finer: Shape) -> "Scattered":
        """From places and a shape in cells of the output. Traces with any NaN are left out."""
        whole = ~np.isnan(traces).any(axis=1)
        if np.isinf(traces).any():
            raise ValueError("the data hold infinity; mark missing samples with NaN")
        margins = np.array(finer) // 2  # for the half cell past each outer node
        fine = _snapped(places[whole] * finer) + margins
        sizes = (np.array(shape) - 1) * finer + 1 + 2 * margins
        return cls(traces[whole], fine, tuple(sizes.tolist()), finer)

    @cached_property
    def data(self) -> Array:
        """The working grid, with NaN where no trace is near."""
        if self._on_nodes:
            return self._binned(self.traces)
        grid = self._along_slopes(FillSettings())
        return np.asarray(grid + self._binned(self.traces - read_between(grid, self.places)))

    def run_method(self, settings: FillSettings) -> Array:
        """A first fill of `data`."""
        if self._on_nodes or settings.method not in ("fourier", "pwd"):
            return settings.run_method(self.data)
        grid = (
            self._waves(settings) if settings.method == "fourier" else self._along_slopes(settings)
        )
        return np.where(np.isnan(self.data), grid, self.data)

    def fill(self, settings: FillSettings) -> Array:
        """The traces on the nodes of the output."""
        filled = self.data
        if np.isnan(filled).any():
            filled = settings.apply(self.data, self.run_method)
        return filled[tuple(slice(n // 2, None, n) for n in self.finer)]

    def part(self, window: tuple[slice, ...], kept: Mask | None = None) -> "Scattered":
        """The traces in a window of the working grid and of time, or the `kept` ones of them."""
        corner = np.array([each.start for each in window[:-1]])
        shape = tuple(each.stop - each.start for each in window[:-1])
        inside = self.inside(window) if kept is None else kept & self.inside(window)
        traces = np.ascontiguousarray(self.traces[inside, window[-1]])
        return replace(self, traces=traces, places=self.places[inside] - corner, shape=shape)

    def inside(self, window: tuple[slice, ...]) -> Mask:
        """Which traces lie in a window."""
        cells = np.zeros(self.shape, bool)
        cells[window[:-1]] = True
        return np.asarray(cells.flat[self.cells])

    @cached_property
    def cells(self) -> Array:
        """The flat index of the node nearest to each trace."""
        return Scatter(self.places, self.shape, self.traces.__getitem__).cells

    @cached_property
    def binned(self) -> Array:
        """The mean of the traces in each cell."""
        return self._binned(self.traces)

    @property
    def _on_nodes(self) -> bool:
        return bool((self.places == np.rint(self.places)).all())

    def _binned(self, traces: Array) -> Array:
        order = np.argsort(self.cells, kind="stable")
        cells, starts, counts = np.unique(self.cells[order], return_index=True, return_counts=True)
        grid = np.full((math.prod(self.shape), traces.shape[1]), np.nan, self.traces.dtype)
        grid[cells] = np.add.reduceat(traces[order], starts, dtype=np.float64) / counts[:, None]
        return grid.reshape(*self.shape, -1)

    @cached_property
    def _solved(self) -> dict[tuple[object, ...], Array]:
        """Inverse interpolations by their settings, since the candidates of a trial share them."""
        return {}

    def _waves(self, settings: FillSettings) -> Array:
        key = (settings.noise or NOISE, settings.iterations)
        if key not in self._solved:
            nodes = np.argwhere(np.ones(self.shape, bool))
            found = predict_traces(self.traces, self.places, self.shape, nodes, *key)
            self._solved[key] = found.reshape(*self.shape, -1)
        return self._solved[key]

    def _along_slopes(self, settings: FillSettings) -> Array:
        across, _, in_time = RADII["pwd"][0]
        radii = tuple(settings.radii or (*[across] * len(self.shape), in_time))
        key = (radii, 20 if settings.iterations is None else settings.iterations)
        if key not in self._solved:
            start, peak = self._waves(FillSettings()), np.abs(self.traces).max() or 1
            found = fit_along_slopes(
                single(self.traces / peak), self.places, single(start / peak), *key
            )
            self._solved[key] = found * peak
        return self._solved[key]


Piece = Gappy | Scattered


def refinement(scatter: Scatter) -> Shape:
    """How many times as fine as the output to work along each axis.

    Traces that lie closer than the output's nodes resolve dips which those would alias. So the
    working grid is the finest that the traces fill well enough, or one that they all lie on.
    """
    places = scatter.places[:, (loose := (scatter.places != np.rint(scatter.places)).any(axis=0))]
    covered, best = int(np.count_nonzero(scatter.fold)), 1
    # Traces in a ragged survey, or on sparse lines, fill only a part of any grid.
    room = min(scatter.fold.size, 2 * covered)
    for factor in range(2, FINEST + 1 if loose.any() else 0):
        nodes = np.rint(scatter.places * np.where(loose, factor, 1)).astype(np.int64)
        sizes = np.array(scatter.shape) * factor + factor
        taken = np.unique(np.ravel_multi_index(tuple((nodes + factor // 2).T), sizes, mode="clip"))
        if taken.size < FULLNESS * room * factor ** loose.sum():
            break
        best = factor
        if (_snapped(places * factor) == nodes[:, loose]).all():
            break
    return tuple(np.where(loose, best, 1).tolist())


def _snapped(places: Array) -> Array:
    return np.where(np.abs(places - np.rint(places)) < 1e-3, np.rint(places), places)
