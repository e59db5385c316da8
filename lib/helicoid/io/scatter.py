"""Traces at irregular places, and the regular grid that is laid over them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from helicoid.arrays import Array, Mask, Shape
from helicoid.io.field import Axis
from helicoid.memory import available_memory

MOST_KEYS = 4
EMPTIEST = 1000  # cells for each trace, beyond which a grid is refused
CELL_BYTES = 250  # of memory, to plan the header of one trace
ON_NODE = 0.05  # of a cell: the most that is ever put down to rounding
Numbers = float | Sequence[float] | None  # one for all keys, or one for each


@dataclass
class Scatter:
    """`places` has a row for each trace, in cells from the first node of a grid of `shape`."""

    places: Array
    shape: Shape
    read: Callable[[Array], Array]
    """Gives the traces of some rows."""

    @cached_property
    def cells(self) -> Array:
        """The flat index of the node nearest to each trace."""
        nodes = np.rint(self.places).astype(np.int64).T
        return np.asarray(np.ravel_multi_index(tuple(nodes), self.shape, mode="clip"))

    @cached_property
    def on_node(self) -> Mask:
        """Which traces lie where the grid wants one."""
        return np.asarray((self.places == np.rint(self.places)).all(axis=1))

    @cached_property
    def fold(self) -> Array:
        """The number of traces in each cell."""
        return np.bincount(self.cells, minlength=math.prod(self.shape)).reshape(self.shape)

    @property
    def regular(self) -> bool:
        """Whether each trace has a node to itself."""
        return bool(self.on_node.all() and self.fold.max() <= 1)

    def owners(self) -> Array:
        """For each node, the row of the one trace that lies on it, or -1."""
        rows = np.flatnonzero(self.on_node)
        found = np.full(math.prod(self.shape), -1)
        found[self.cells[rows]] = rows
        found[np.bincount(self.cells[rows], minlength=found.size) > 1] = -1
        return found.reshape(self.shape)

    def within(self, window: Sequence[slice]) -> tuple[Array, Array]:
        """The places, counted from its corner, and the traces in the cells of a window."""
        order, cells = self._sorted
        wanted = np.ravel_multi_index(np.ix_(*(np.r_[part] for part in window)), self.shape)
        rows = np.reshape(wanted, (-1, window[-1].stop - window[-1].start))
        spans = zip(
            cells.searchsorted(rows[:, 0]), cells.searchsorted(rows[:, -1] + 1), strict=True
        )
        found = np.concatenate([order[first:stop] for first, stop in spans])
        return self.places[found] - [part.start for part in window], self.read(found)

    @cached_property
    def _sorted(self) -> tuple[Array, Array]:
        order = np.argsort(self.cells, kind="stable")
        return order, self.cells[order]


def lay_grid(
    positions: Array,
    names: Sequence[Axis],
    spacing: Numbers,
    origin: Numbers,
    precision: Sequence[float],
) -> tuple[list[Axis], Shape, Array]:
    """Axes with the labels of `names` that cover the positions, their sizes, and the places.

    A position within its `precision` of a node is on it. One before the origin has a place below
    -0.5.
    """
    count, keys = positions.shape
    spacing, origin = (None if x is None else np.ravel(x).tolist() for x in (spacing, origin))
    if not 1 <= keys <= MOST_KEYS:
        raise ValueError(f"traces are placed by 1 to {MOST_KEYS} keys, not {keys}")
    if not np.isfinite(positions).all():
        raise ValueError("every trace needs a finite position")
    for flag, given in (("spacing", spacing), ("origin", origin)):
        if given is not None and not (np.size(given) in (1, keys) and np.isfinite(given).all()):
            raise ValueError(f"--{flag} needs one finite number, or one for each of {keys} keys")
    if spacing is not None and np.min(spacing) <= 0:
        raise ValueError(f"--spacing must be above 0, not {np.min(spacing):g}")
    lattices = list(map(fit_lattice, positions.T, precision))
    steps = _usual_steps(positions, lattices) if spacing is None else np.resize(spacing, keys)
    starts = np.array([
        lattice[0] if lattice else values.min()
        for lattice, values in zip(lattices, positions.T, strict=True)
    ])  # fmt: skip
    starts = starts if origin is None else np.resize(origin, keys)
    with np.errstate(over="ignore"):
        places = ((positions - starts) / steps).clip(-1e18, 1e18)
    rounding = np.minimum(np.array(precision) / steps, ON_NODE) + 1e-6
    places = np.where(np.abs(places - np.rint(places)) <= rounding, np.rint(places), places)
    if not (places >= -0.5).all(axis=1).any():
        raise ValueError("no trace lies past --origin, which is the first node of the grid")
    shape = tuple(max(round(last), 0) + 1 for last in places.max(axis=0))
    if math.prod(shape) > EMPTIEST * count or CELL_BYTES * math.prod(shape) > available_memory():
        fault = (
            "is too fine for"
            if math.prod(shape) > EMPTIEST * count
            else "cannot fit in memory, for"
        )
        raise ValueError(
            f"a grid of {' x '.join(f'{n:,}' for n in shape)} cells {fault} {count:,} traces; give "
            "a larger --spacing" + ("" if origin is None else ", or an --origin nearer to them")
        )
    pairs = zip(names, starts, steps, strict=True)
    return [replace(axis, origin=float(o), step=float(d)) for axis, o, d in pairs], shape, places


def fit_lattice(
    values: Array, precision: float, density: float = 0.1
) -> tuple[float, float] | None:
    """The first node and the step of even nodes that hold all values, to their `precision`.

    At least the share `density` of the nodes must be taken.
    """
    distinct = np.unique(values)
    first, gaps = float(distinct[0]), np.diff(distinct)
    if not gaps.size:
        return first, 1.0
    slack = max(precision, 1e-6 * float(gaps.max()))
    if (wide := gaps[gaps > 3 * slack]).size:
        # Rounding makes the shortest gaps differ a little, and their mean is near the step.
        step = float(wide[wide <= wide.min() + 2 * slack].mean())
        nodes = np.append(0, np.rint(gaps / step).cumsum())
        step = float(distinct[-1] - first) / max(nodes[-1], 1)
        for trial in (round(4 * step) / 4, float(f"{step:.4g}"), float(f"{step:.9g}")):
            errors = distinct - first - trial * nodes
            fits = trial > 4 * slack and np.ptp(errors) <= 2 * slack
            # With coarse rounding, a few values fit some lattice by chance.
            if fits and np.unique(nodes).size >= density * (nodes[-1] + 1):
                centre = 0.0 if np.abs(errors).max() <= slack else (errors.max() + errors.min()) / 2
                return first + float(centre), trial
    if (gaps == np.rint(gaps)).all() and gaps.max() < 2**62:
        step = float(np.gcd.reduce(gaps.astype(np.int64)))
        if step > 4 * precision and distinct.size >= density * (gaps.sum() / step + 1):
            return first, step
    return None


def _usual_steps(positions: Array, lattices: Sequence[tuple[float, float] | None]) -> Array:
    """A key's own step if it has one. The other keys share the traces, at about one to a cell."""
    spans, loose = np.ptp(positions, axis=0), np.array([each is None for each in lattices])
    steps = np.array([each[1] if each else 1.0 for each in lattices])
    if loose.any():
        groups = len(np.unique(np.rint(positions[:, ~loose] / steps[~loose]), axis=0))
        cells = max((len(positions) / max(groups, 1)) ** (1 / loose.sum()) - 1, 1)
        steps[loose] = [float(f"{span / cells:.2g}") for span in spans[loose]]
    return steps
