"""Headers for the nodes of a given grid, whose source, receiver, midpoint and offset agree.

A node starts from the nearest recorded trace, and moves from there as the survey does on average:
each word is fitted by a plane over the keys. The keys themselves are then set exactly.
"""

from collections.abc import Callable

import numpy as np

from helicoid.arrays import Array, single
from helicoid.io.traces import headers as fields
from helicoid.io.traces.keys import NUMBERS, PLACES, Keys, key_byte
from helicoid.io.traces.segy import Gridded
from helicoid.io.traces.survey import Survey

FITTED = 20_000  # the most traces that a plane is fitted to
Move = Callable[[Array], tuple[Array, float]]


def grid_words(gridded: Gridded, survey: Survey) -> tuple[Array, dict[int, Array]]:
    """For each cell, the trace whose header it starts from, and the words to set in that."""
    from scipy import ndimage

    keys, scatter, shape = gridded.keys, gridded.scatter, survey.traces.shape
    order = np.argsort(
        np.sum((scatter.places - np.rint(scatter.places)) ** 2, axis=1), kind="stable"
    )
    cells, firsts = np.unique(scatter.cells[order], return_index=True)
    rows = np.full(shape, -1)
    rows.flat[cells] = order[firsts]
    near = ndimage.distance_transform_edt(rows < 0, return_distances=False, return_indices=True)
    rows = rows[tuple(near)]
    nodes: tuple[Array, ...] = np.indices(shape, sparse=True)
    donors = gridded.numbers[rows]
    some = slice(None, None, 1 + len(scatter.places) // FITTED)
    design = scatter.places[some] - scatter.places[some].mean(axis=0)

    def moved(values: Array) -> tuple[Array, float]:
        """A quantity of each trace carried to the nodes, and its RMS misfit to the plane."""
        given = values[gridded.numbers[some]]
        given = given - given.mean()
        slopes = single(np.linalg.lstsq(design, given, rcond=1e-9)[0]).astype(np.float64)
        found = values[donors].astype(np.float64)
        for slope, node, place in zip(slopes, nodes, scatter.places.T, strict=True):
            found += slope * (node - place[rows])
        return found, float(np.std(given - np.sum(design * slopes, axis=1)))

    wanted = {
        name: np.broadcast_to(axis.origin + axis.step * node, shape)
        for name, axis, node in zip(gridded.names, survey.axes, nodes, strict=True)
    }
    words = _counting_words(keys, wanted, moved, nodes)
    places, offset = _places(keys, wanted, moved, donors)
    scalar = keys.file[fields.SCALAR][donors]
    words |= {PLACES[name]: keys.stored(values, scalar) for name, values in places.items()}
    scalar = keys.file.columns([fields.HEIGHT_SCALAR, *fields.HEIGHTS])[fields.HEIGHT_SCALAR]
    unit = fields.coordinate_unit(scalar)
    for byte in filter(keys.varies, fields.HEIGHTS):
        words[byte] = moved(keys.file[byte] * unit)[0] / unit[donors]
    words |= {} if offset is None else {fields.OFFSET: offset}
    words |= {key_byte(k): v for k, v in wanted.items() if key_byte(k) and k not in PLACES}
    rounded = {
        byte: np.broadcast_to(np.rint(np.round(values, 4)).astype(np.int32), shape)
        for byte, values in words.items()
    }
    return np.where(survey.traces >= 0, survey.traces, donors), rounded


def _counting_words(
    keys: Keys, wanted: dict[str, Array], moved: Move, nodes: tuple[Array, ...]
) -> dict[int, Array]:
    """Numbers that follow the keys go on doing so. A map with no line numbers gets some."""
    words = {}
    for byte in filter(keys.varies, NUMBERS.values()):
        values, misfit = moved(keys.file[byte])
        if misfit < 0.5:
            words[byte] = values
    along = [node for name, node in zip(wanted, nodes, strict=True) if name in ("cdpx", "cdpy")]
    lines = (fields.INLINE, fields.CROSSLINE)
    if len(along) == 2 and not keys.file.su and not keys.used(*lines):
        words |= {byte: node + 1 for byte, node in zip(lines, along, strict=True)}
    if len(along) == 1 and not keys.used(fields.ENSEMBLE):
        words[fields.ENSEMBLE] = along[0] + 1
    return words


def _places(
    keys: Keys, wanted: dict[str, Array], moved: Move, donors: Array
) -> tuple[dict[str, Array], Array | None]:
    """The coordinates that the file has, by name, and the offset if it has that."""

    def point(prefix: str) -> Array:
        names = (prefix + "x", prefix + "y")
        return np.array([wanted[k] if k in wanted else moved(keys[k])[0] for k in names])

    def named(prefix: str, values: Array) -> dict[str, Array]:
        return {prefix + "x": values[0], prefix + "y": values[1]}

    if not keys.has_pairs:
        used = {"s": keys.used(*fields.SOURCE), "g": keys.used(*fields.RECEIVER)}
        prefixes = [prefix for prefix, is_used in used.items() if is_used]
        prefixes += ["cdp"] if keys.has_midpoints else []
        return {k: v for prefix in prefixes for k, v in named(prefix, point(prefix)).items()}, None
    lengths = np.reshape(keys.lengths, (2, *[1] * donors.ndim))
    at_source = {"shot", "sx", "sy"} & set(wanted) or not any(map(keys.varies, fields.SOURCE))
    at_receiver, at_middle = {"gx", "gy"} & set(wanted), {"cdpx", "cdpy"} & set(wanted)
    ratio = _offset_scale(keys)
    vector = _offset_vector(keys, wanted, point("offset"), donors, ratio) / lengths
    if at_source and (at_receiver or at_middle):
        source = point("s")
        vector = point("g") - source if at_receiver else 2 * (point("cdp") - source)
    elif at_source:
        source = point("s")
    else:
        source = point("g") - vector if at_receiver else point("cdp") - vector / 2
    found = named("s", source) | named("g", source + vector)
    found |= named("cdp", source + vector / 2) if keys.has_midpoints else {}
    if not keys.used(fields.OFFSET):
        return found, None
    recorded = keys.file[fields.OFFSET]
    signs = np.where(moved(recorded)[0] < 0, -1, 1) if recorded[keys.sound].min() < 0 else 1
    return found, signs * ratio * _length(vector * lengths)


def _offset_vector(
    keys: Keys, wanted: dict[str, Array], vector: Array, donors: Array, ratio: float
) -> Array:
    """From source to receiver, given the `vector` that the plane expects."""
    if {"offsetx", "offsety"} & set(wanted) or not {"offset", "azimuth"} & set(wanted):
        return vector
    own = np.array([keys["offsetx"][donors], keys["offsety"][donors]])
    size = np.abs(wanted["offset"]) / ratio if "offset" in wanted else _length(own)
    if "azimuth" in wanted:
        angle = np.radians(wanted["azimuth"])
        return np.asarray(size * single([np.sin(angle), np.cos(angle)]))
    # The nearest trace has the direction, unless it lies across zero offset or on it.
    own *= np.where(wanted["offset"] * keys["offset"][donors] < 0, -1, 1)
    own = np.where(_length(own) > 0, own, vector)
    return np.asarray(own * size / np.maximum(_length(own), 1e-30))


def _offset_scale(keys: Keys) -> float:
    """Offsets over the distances that the coordinates give: 1, unless their units differ."""
    distances = _length(np.array([keys["offsetx"], keys["offsety"]]))
    offsets = np.abs(keys["offset"])
    both = keys.sound & (distances > 0) & (offsets > 0)
    ratio = float(np.median(offsets[both] / distances[both])) if both.any() else 1.0
    return 1.0 if abs(ratio - 1) < 0.05 else ratio


def _length(vectors: Array) -> Array:
    return np.asarray(np.sqrt(vectors[0] ** 2 + vectors[1] ** 2))
