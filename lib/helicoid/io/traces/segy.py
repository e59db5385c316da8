"""Opening SEG-Y and SU files as volumes: by line numbers, by their geometry, or on a given grid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from helicoid.arrays import Array
from helicoid.io.field import Axis
from helicoid.io.scatter import Numbers, Scatter, lay_grid
from helicoid.io.traces import headers as fields
from helicoid.io.traces.geometry import find_geometry
from helicoid.io.traces.inspection import open_layout
from helicoid.io.traces.keys import DERIVED, LABELS, PLACES, Keys, blank_traces, key_name
from helicoid.io.traces.layout import TraceFile
from helicoid.io.traces.opening import recorded_axes
from helicoid.io.traces.overrides import AS_WRITTEN, Overrides
from helicoid.io.traces.placing import counted, listed, span
from helicoid.io.traces.samples import value_type
from helicoid.io.traces.survey import Survey, find_lines, inside_outline
from helicoid.io.traces.timing import Clock, read_clock
from helicoid.io.volumes import Volume, trace_reader


@dataclass
class Gridded:
    """How traces were put on a grid that the user gave."""

    keys: Keys
    names: list[str]
    numbers: Array
    """The trace in the file for each row of `scatter`."""
    scatter: Scatter


@dataclass
class TraceHeaders:
    """What a volume from a trace file remembers of it."""

    file: TraceFile
    clock: Clock
    survey: Survey
    gridded: Gridded | None = None
    dummies: bool = False
    """Whether dummy traces are read as they are, and not as dead."""
    mark: int = 0
    """The header word that a writer sets to 1 on restored traces, if any."""

    def read(self, numbers: Array) -> Array:
        """These traces on the common time axis; NaN if their header calls them dead."""
        records = self.file.records(numbers)
        values = self.clock.aligned(self.file.values(records), numbers)
        dead = {fields.DEAD} if self.dummies else {fields.DEAD, fields.DUMMY}
        codes = fields.column(self.file.turned(records), fields.KIND)
        values[np.isin(codes, list(dead - set(self.file.seismic)))] = np.nan
        return values

    def volume(self) -> Volume:
        shape, dtype = (*self.survey.traces.shape, self.clock.length), value_type(self.file.code)
        axes, notes = [*self.survey.axes, self.clock.axis], [*self.file.notes, *self.survey.notes]
        spacing = self.file.su_floats.get(fields.SU_SPACING)
        if spacing and axes[:-1] == [Axis(label="Trace")]:
            axes[0] = Axis(self.file.su_floats[fields.SU_ORIGIN], spacing)
        if not self.gridded:
            axes = recorded_axes(self.file, self.survey, self.clock.axis) or axes
        if self.clock.length > self.file.samples:
            notes.append("The traces start at different times, and are aligned by their delays.")
        read = trace_reader(self.survey.traces, self.read, dtype)
        return Volume(shape, axes, dtype, read, headers=self, notes=notes)


def open_traces(path: Path, *, su: bool, told: Overrides = AS_WRITTEN) -> Volume:
    """Open a file as [inline, crossline, time], or as [trace, time] if it has no line numbers.

    Absent traces, and those that their header calls dead, read as NaN.
    """
    file = open_layout(path, su=su, told=told)
    survey = find_lines(file.columns, told.line_bytes, str(path))
    return TraceHeaders(file, read_clock(file), survey, dummies=True).volume()


def open_survey(file: TraceFile, line_bytes: tuple[int, int] | None = None) -> Volume:
    """Open a file in the geometry that its headers show, with neighbouring traces side by side."""
    if not line_bytes:
        _check_one_component(file)
    return TraceHeaders(file, read_clock(file), find_geometry(file, line_bytes)).volume()


def open_on_grid(
    file: TraceFile,
    wanted: Sequence[str | int],
    spacing: Numbers,
    origin: Numbers,
    *,
    keep_zeros: bool,
) -> Volume:
    """Open a file on a regular grid of keys. Its `scatter` has every live trace where it lies."""
    _check_one_component(file)
    names, keys = list(map(key_name, wanted)), Keys(file, ~file.auxiliary & ~blank_traces(file))
    dead = file.dead if keep_zeros else file.silent
    unplaced = np.zeros(file.count, bool)
    for prefix in {name[:-1] for name in names if name in PLACES}:
        unplaced |= keys.sound & keys.unplaced(prefix)
    keys = Keys(file, keys.sound & ~unplaced)
    if not (keys.sound & ~dead).any():
        raise ValueError(f"{file.path} has no live seismic trace, so there is nothing to fill from")
    if len(set(names)) < len(names):
        raise ValueError(f"--keys names a key twice: {' '.join(names)}")
    numbers = np.flatnonzero(keys.sound)
    positions = np.column_stack([keys[name][numbers] for name in names])
    for name, values in zip(names, positions.T, strict=True):
        if not values.any() or (name in DERIVED and not keys.has_pairs):
            raise ValueError(f"{file.path} has no {name} in its headers; see `helicoid info`")
    labels = [Axis(label=LABELS.get(name, name), unit=keys.unit(name)) for name in names]
    precision = list(map(keys.precision, names))
    axes, shape, places = lay_grid(positions, labels, spacing, origin, precision)
    for name, axis, least in zip(names, axes, precision, strict=True):
        _check_storable(name, axis, least)
    inside = (places >= -0.5).all(axis=1)
    live = inside & ~dead[numbers]
    if not live.any():
        raise ValueError("no live trace lies past --origin, which is the first node of the grid")
    survey = Survey(np.full(shape, -1), axes, [], extras=np.flatnonzero(file.auxiliary))
    headers = TraceHeaders(file, read_clock(file), survey)
    used = numbers[live]
    scatter = Scatter(places[live], shape, lambda rows: headers.read(used[rows]))
    headers.gridded = Gridded(keys, names, used, scatter)
    # A dead trace on a node lends its header, and a live one its samples too.
    for part in (inside & ~live, live):
        owners = replace(scatter, places=places[part]).owners()
        survey.traces[owners >= 0] = numbers[part][owners[owners >= 0]]
    counts = {
        "alone on a node": int((owners >= 0).sum()),
        "between nodes or sharing one": int(live.sum() - (owners >= 0).sum()),
        "dead": int((dead & ~file.auxiliary).sum()),
        "auxiliary and kept as they are": survey.extras.size,
        "without coordinates and left out": int(unplaced.sum()),
        "before the origin and left out": int((~inside).sum()),
    }
    cells = {
        "empty": int((scatter.fold == 0).sum()),
        "of them outside the survey and extrapolated": int(
            (~inside_outline(scatter.fold > 0)).sum()
        ),
        "traces in the fullest": int(scatter.fold.max()) if scatter.fold.max() > 1 else 0,
    }
    survey.notes += [
        f"Geometry: a grid of {'; '.join(map(span, names, axes, shape))}.",
        f"{counted(file.count, 'trace')} in the file{listed(counts, ': ')}.",
        f"{counted(scatter.fold.size, 'cell')}{listed(cells, ': ')}.",
    ]
    return replace(headers.volume(), scatter=scatter)


def _check_storable(name: str, axis: Axis, precision: float) -> None:
    if name in (*PLACES, *DERIVED, "offset"):
        if axis.step < 2 * precision:
            raise ValueError(
                f"the headers hold {name} only to {2 * precision:g}; give a larger --spacing"
            )
    elif not (axis.origin.is_integer() and axis.step.is_integer()):
        raise ValueError(
            f"{name} holds whole numbers, not {axis.origin:g} in steps of {axis.step:g}; give a "
            "whole --spacing and --origin, or use --densify without --keys"
        )


def _check_one_component(file: TraceFile) -> None:
    if (codes := np.intersect1d(file[fields.KIND][~file.auxiliary], fields.COMPONENTS)).size > 1:
        raise ValueError(
            f"{file.path} mixes the components {', '.join(map(str, codes))} (byte 29), which do "
            "not predict each other; choose one with --trace-codes"
        )
